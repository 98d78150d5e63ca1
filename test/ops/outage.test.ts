import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { apis } from '../../src/rest/apis.js';
import { graphqlSocket } from '../limits/sockets.js';
import { startTestServer, useServer, type TestServer } from '../support/server.js';
import { startRelay } from './relay.js';
import { MESSAGES, READ_PATHS, textsOf } from './samples.js';

// One node keeps its database and goes on writing while the other is cut off.
const healthy = useServer();
let relay: Awaited<ReturnType<typeof startRelay>>;
let cutOff: TestServer;

beforeAll(async () => {
  relay = await startRelay(healthy.databaseUrl);
  cutOff = await startTestServer({ databaseUrl: relay.databaseUrl });
});

afterAll(async () => {
  await cutOff.close();
  relay.close();
});

test.each(['refusing', 'silent'] as const)(
  'while the database is %s every API answers 503, and afterwards nothing is missed',
  async (state) => {
    const { admin } = cutOff;
    const channelId = await healthy.channel();
    const send = (text: string) => healthy.admin.mutate('sendMessage', { channelId, text });
    const topic = `{ channel(id: "${channelId}") { topic } }`;
    const events = await admin.subscribe(MESSAGES, { channelId });
    const socket = await graphqlSocket(admin);
    await admin.data(topic);
    await send('before');
    await events.next();

    relay.become(state);
    await send('during');
    await healthy.admin.mutate('updateChannel', { id: channelId, topic: 'new' });
    const [overSocket, ready, ...answers] = await Promise.all([
      socket.graphql(topic),
      admin.http('GET', '/readyz'),
      admin.http('POST', '/graphql', { query: topic }),
      admin.http('POST', '/api/messages', { channelID: channelId, text: 'refused' }),
      ...apis.map(({ name }) => admin.http('GET', READ_PATHS[name])),
    ]);

    expect(overSocket.errors).toMatchObject([{ extensions: { code: 'UNAVAILABLE' } }]);
    expect(ready.status).toBe(503);
    expect(answers.map(({ status, headers }) => [status, headers.get('retry-after')])).toEqual(
      answers.map(() => [503, '1']),
    );
    expect((await admin.http('GET', '/healthz')).status).toBe(200);

    relay.become('open');
    await events.until(({ message }) => message?.text === 'during');
    await vi.waitUntil(async () => (await admin.http('GET', '/readyz')).status === 200, 10_000);
    expect(await admin.data(topic)).toEqual({ channel: { topic: 'new' } });
    await admin.mutate('sendMessage', { channelId, text: 'after' });
    await events.until(({ message }) => message?.text === 'after');
    expect(textsOf(events.all)).toEqual(['before', 'during', 'after']);
  },
);
