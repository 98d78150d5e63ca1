import { tmpdir } from 'node:os';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { openSocket } from '../limits/sockets.js';
import type { Client } from '../support/client.js';
import { newChannel, newUser, QUICK, startServing, type Serving } from './command.js';
import { createDatabase, sql } from './databases.js';
import { MESSAGES, PNG, textsOf, UPLOAD } from './samples.js';

let databaseUrl: string;
let one: Serving;
let two: Serving;
let admin: Client;

function passwordsPrinted() {
  return [...one.lines.all, ...two.lines.all].flatMap(
    (line) => /Password: (\S+)/.exec(line)?.[1] ?? [],
  );
}

beforeAll(async () => {
  databaseUrl = await createDatabase();
  const env = { ...QUICK, TUTTI_ADMIN_PASSWORD: '', DATABASE_URL: databaseUrl };
  await Promise.all([
    startServing(tmpdir(), env).then((node) => (one = node)),
    startServing(tmpdir(), env).then((node) => (two = node)),
  ]);
  admin = await one.anonymous.login('admin', await vi.waitUntil(() => passwordsPrinted()[0], 9000));
});

afterAll(async () => {
  await one?.anonymous.closeSockets();
  for (const { stderr } of await Promise.all([one, two].filter(Boolean).map((n) => n.stop()))) {
    expect(stderr).not.toContain('"level":50');
  }
});

/** A Decent socket, once it is signed in. */
async function decentSocket(user: Client) {
  const opened = openSocket(`${user.url}/`);
  await opened.inbox.next();
  opened.send({ evt: 'pongdata', data: { sessionID: user.token } });
  return opened;
}

test('two nodes that start together on an empty database make one server', async () => {
  const query = '{ server { homeGuild { id } } viewer { user { isAdmin } } }';

  expect(await admin.at(two.url).data(query)).toEqual(await admin.data(query));
  expect(await sql(databaseUrl, 'SELECT FROM "Guild"')).toHaveLength(1);
  expect(passwordsPrinted()).toHaveLength(1);
});

test('a write on one node is read at once on the other, whose cache is warm', async () => {
  const owner = await newUser(one.anonymous, 'writer');
  await owner.mutate('createSystem', {});
  const { member } = await owner.mutate('createMember', { name: 'Apple' }, 'member { id }');

  for (let round = 0; round < 20; round++) {
    const [writer, reader] = round < 10 ? [one, two] : [two, one];
    const isPublic = round % 2 === 0;
    await owner.at(writer.url).mutate('updateMember', {
      id: member.id,
      name: `Apple ${round}`,
      description: 'diary',
      privacy: { description: isPublic ? 'PUBLIC' : 'PRIVATE' },
    });
    expect((await reader.anonymous.http('GET', `/v1/m/${member.id}`)).json).toMatchObject({
      name: `Apple ${round}`,
      description: isPublic ? 'diary' : null,
    });
  }
});

test('messages from both nodes reach everyone once, in the order of their ids', async () => {
  const channelId = await newChannel(admin, 'both');
  const senders = [admin, admin.at(two.url)];
  const inboxes = await Promise.all(senders.map((on) => on.subscribe(MESSAGES, { channelId })));

  const sent = await Promise.all(
    Array.from({ length: 60 }, (_, n) =>
      senders[n % 2].mutate('sendMessage', { channelId, text: 'hi' }, 'message { id }'),
    ),
  );

  const ids = sent.map(({ message }) => message.id).sort();
  expect(new Set(ids).size).toBe(60);
  for (const inbox of inboxes) {
    expect((await inbox.take(60)).map(({ message }) => message.id)).toEqual(ids);
  }
});

test('a cursor from one node resumes on the other', async () => {
  const channelId = await newChannel(admin, 'resumed');
  const send = (text: string) => admin.mutate('sendMessage', { channelId, text });
  const first = await admin.subscribe(MESSAGES, { channelId });
  await send('seen');
  const { cursor } = await first.next();
  await send('missed');

  const resumed = await admin.at(two.url).subscribe(MESSAGES, { channelId, after: cursor });
  await send('live');

  expect(textsOf(await resumed.take(2))).toEqual(['missed', 'live']);
});

test("a write on one node reaches the other's Decent sockets", async () => {
  const channelId = await newChannel(admin, 'decent');
  const listener = await newUser(two.anonymous, 'listener');
  const { inbox } = await decentSocket(listener);
  await inbox.until(({ evt, data }) => evt === 'user/online' && data.userID === listener.id);

  await admin.mutate('sendMessage', { channelId, text: 'across' });

  const frames = await inbox.until(({ evt }) => evt === 'message/new');
  expect(frames.at(-1).data.message.text).toBe('across');
});

test('a credential that is revoked on one node ends on the other', async () => {
  const channelId = await newChannel(admin, 'revoked');
  const user = await newUser(one.anonymous, 'leaver');
  const { token } = await user.mutate('createSystem', {}, 'token');
  const there = user.at(two.url);
  const events = await there.subscribe(MESSAGES, { channelId });
  await user.mutate('sendMessage', { channelId, text: 'hi' });
  await events.next();
  expect((await there.with(token).http('GET', '/v1/s')).status).toBe(200);

  await user.mutate('rotateSystemToken');
  expect((await there.with(token).http('GET', '/v1/s')).status).toBe(401);
  await user.mutate('logout');

  expect(await there.refused('createApiToken')).toMatchObject({ reason: 'BAD_CREDENTIAL' });
  expect(await events.ended).toMatchObject([{ extensions: { code: 'UNAUTHENTICATED' } }]);
});

test('an upload to one node is served by the other', async () => {
  const { upload } = await admin.mutate('uploadImage', UPLOAD, 'upload { path }');

  expect((await two.anonymous.http('GET', upload.path)).bytes).toEqual(PNG);
});

test('a job that every node runs is done once', async () => {
  const { guild } = await admin.mutate('createGuild', { name: 'Jobs' }, 'guild { id }');
  const { invite } = await admin.mutate('createInvite', { guildId: guild.id }, 'invite { code }');
  const user = await newUser(one.anonymous, 'noisy');
  await user.mutate('joinGuild', { code: invite.code });
  const events = await admin
    .at(two.url)
    .subscribe(
      `subscription ($id: ID!, $after: String) { guildEvents(guildId: $id, after: $after) { __typename } }`,
      { id: guild.id },
    );

  const mute = { guildId: guild.id, userId: user.id, reason: 'noise', durationSeconds: 1 };
  await admin.mutate('muteUser', mute);

  await events.until(({ __typename }) => __typename === 'ReportExpired');
  const expiries = `SELECT FROM "Event" WHERE change ->> 'type' = 'ReportExpired'`;
  await admin.mutate('updateGuild', { id: guild.id, name: 'Done' });
  expect(await sql(databaseUrl, expiries)).toHaveLength(1);
});

// This one kills a node, so it comes last.
test('a user is online while any living node has them', async () => {
  const user = await newUser(one.anonymous, 'roamer');
  const watcher = await one.anonymous.subscribe(
    `subscription ($after: String) { viewerEvents(after: $after) { ... on PresenceUpdated { userId online } } }`,
  );
  const nodesOfUser = () =>
    sql(databaseUrl, 'SELECT "nodeId" FROM "Presence" WHERE "userId" = $1', [user.id]);
  const waitForNodes = (count: number) =>
    vi.waitUntil(async () => (await nodesOfUser()).length === count, 10_000);
  const isOnline = async () =>
    (await admin.data(`{ user(id: "${user.id}") { online } }`)).user.online;

  const here = await decentSocket(user);
  await decentSocket(user.at(two.url));
  await waitForNodes(2);
  here.socket.close();
  await waitForNodes(1);
  expect(await isOnline()).toBe(true);

  await two.stop('SIGKILL');
  const [{ nodeId }] = await nodesOfUser();
  await sql(databaseUrl, `UPDATE "Node" SET "seenAt" = now() - interval '1 min' WHERE id = $1`, [
    nodeId,
  ]);

  const seen = await watcher.until(({ userId, online }) => userId === user.id && !online);
  expect(seen.filter(({ userId }) => userId === user.id).map(({ online }) => online)).toEqual([
    true,
    false,
  ]);
  expect(await isOnline()).toBe(false);
});
