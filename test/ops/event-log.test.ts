import { expect, test, vi } from 'vitest';
import { limits } from '../../src/lib/limits.js';
import { graphqlSocket } from '../limits/sockets.js';
import { startTestServer, useOwnServer } from '../support/server.js';
import { MESSAGES, textsOf } from './samples.js';

const server = useOwnServer();

function send(channelId: string, text: string) {
  return server.admin.mutate('sendMessage', { channelId, text });
}

test('a write that stalls before its commit holds nobody up and is skipped by nobody', async () => {
  const watch = `subscription ($after: String) {
    viewerEvents(after: $after) { cursor ... on EmoteDeleted { shortcode } ... on MessageCreated { message { text } } }
  }`;
  const channelId = await server.channel();
  const live = await server.anonymous.subscribe(watch);
  let commit = () => {};
  let stalled: Promise<unknown> | undefined;
  await new Promise<void>((hasStalled) => {
    stalled = server.services.db.prisma.$transaction(
      async (tx) => {
        const change = { type: 'EmoteDeleted', shortcode: 'slow' };
        const events = JSON.stringify([{ topics: ['server'], change }]);
        await tx.$executeRaw`INSERT INTO "EventOutbox" ("events") VALUES (${events}::jsonb)`;
        hasStalled();
        await new Promise<void>((resolve) => (commit = resolve));
      },
      { timeout: 30_000 },
    );
  });

  await send(channelId, 'overtakes');
  const { cursor, message } = await live.next();
  commit();
  await stalled;

  const resumed = await server.anonymous.subscribe(watch, { after: cursor });
  expect(message).toEqual({ text: 'overtakes' });
  expect(await live.next()).toMatchObject({ shortcode: 'slow' });
  expect(await resumed.next()).toMatchObject({ shortcode: 'slow' });
});

test('a subscriber that stops reading is closed, and resumes without a gap', async () => {
  const channelId = await server.channel();
  const { start, socket, inbox } = await graphqlSocket(server.anonymous);
  // Each event is large enough for a few to fill the system's buffers.
  const copies = Array.from({ length: 20 }, (_, n) => `copy${n}: text`).join(' ');
  const after = await server.anonymous.cursor();
  start('1', MESSAGES.replace('id text', `id ${copies}`), { channelId, after });
  await send(channelId, 'first');
  await inbox.next();
  const subscriptions = server.graph.hub.size;

  socket.pause();
  for (let sent = 0; sent < 10; sent++) await send(channelId, 'x'.repeat(limits.messageLength));
  const fifty = Array.from(
    { length: 50 },
    (_, n) =>
      `m${n}: sendMessage(input: { channelId: "${channelId}", text: "more" }) { __typename }`,
  );
  const requests = limits.subscriberBacklog / fifty.length + 1;
  await Promise.all(
    Array.from({ length: requests }, () => server.admin.data(`mutation {${fifty}}`)),
  );
  await vi.waitUntil(() => server.graph.hub.size === subscriptions - 1, 10_000);
  socket.resume();

  expect(await inbox.ended).toEqual({ code: 1013, reason: 'SLOW_CONSUMER' });
  expect(inbox.all.at(-1).payload).toMatchObject([{ extensions: { code: 'SLOW_CONSUMER' } }]);
  const read = inbox.all.flatMap(({ payload }) => payload?.data?.channelEvents ?? []);
  expect(read.length).toBeLessThan(11);
  const resumed = await server.anonymous.subscribe(MESSAGES, {
    channelId,
    after: read.at(-1).cursor,
  });
  await send(channelId, 'last');
  const rest = await resumed.until(({ message }) => message.text === 'last');
  expect([...read, ...rest].map(({ message }) => ({ id: message.id }))).toEqual(
    await server.sql('SELECT id FROM "Message" WHERE "channelId" = $1 ORDER BY id', [channelId]),
  );
});

test('old events are pruned, and only a cursor that needs them expires', async () => {
  const channelId = await server.channel();
  const beforeOld = await server.anonymous.cursor();
  await send(channelId, 'old');
  const afterOld = await server.anonymous.cursor();
  await server.sql(`UPDATE "Event" SET "createdAt" = now() - interval '2 hours'`);
  await send(channelId, 'recent');
  await server.sql(`UPDATE "Event" SET "createdAt" = "createdAt" - interval '90 minutes'`);

  const pruner = await startTestServer({ databaseUrl: server.databaseUrl, eventRetentionHours: 2 });
  await pruner.close();

  const expired = await server.anonymous.subscribe(MESSAGES, { channelId, after: beforeOld });
  const kept = await server.anonymous.subscribe(MESSAGES, { channelId, after: afterOld });
  expect(await expired.ended).toMatchObject([{ extensions: { code: 'CURSOR_EXPIRED' } }]);
  expect(expired.all).toEqual([]);
  expect(textsOf([await kept.next()])).toEqual(['recent']);
});
