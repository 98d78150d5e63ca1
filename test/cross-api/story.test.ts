import { expect, onTestFinished, test } from 'vitest';
import WebSocket from 'ws';
import { Inbox } from '../support/inbox.js';
import { PASSWORD, useServer } from '../support/server.js';

const server = useServer();

/** Resolves once the server has signed the socket in. */
async function openDecentSocket(sessionID: string, userID: string) {
  const socket = new WebSocket(server.url.replace('http', 'ws'));
  onTestFinished(() => socket.close());
  const frames = new Inbox();
  socket.on('message', (frame) => frames.push(JSON.parse(String(frame))));
  socket.on('close', (code) => frames.end(code));
  async function next(evt: string) {
    return (await frames.until((frame) => frame.evt === evt)).at(-1).data;
  }
  await next('pingdata');
  socket.send(JSON.stringify({ evt: 'pongdata', data: { sessionID } }));
  await frames.until(({ evt, data }) => evt === 'user/online' && data.userID === userID);
  return { next };
}

test('one account chats as a member, is banned and comes back, across all APIs', async () => {
  const { admin, anonymous, homeGuildId: guildId } = server;
  const guildPath = `/api/guilds/${guildId}`;
  const channelID = await server.channel();
  const modlog = await server.channel({
    overwrites: [{ targetId: guildId, deny: ['VIEW_CHANNEL'] }],
  });
  await admin.http('POST', `${guildPath}/settings`, { modlogchannel: modlog });

  // Decent makes the account.
  const credentials = { username: 'orchard', password: PASSWORD };
  const { user } = (await anonymous.http('POST', '/api/users', credentials)).json;
  const logIn = async () => (await anonymous.http('POST', '/api/sessions', credentials)).json;
  const { sessionID } = await logIn();
  const account = anonymous.with(`Bearer ${sessionID}`);

  // GraphQL makes the system, and PluralKit's API its member.
  const { system, token } = await account.mutate(
    'createSystem',
    { name: 'Orchard' },
    'system { id } token',
  );
  const { json: apple } = await anonymous
    .with(token)
    .http('POST', '/v1/m', { name: 'Apple', proxy_tags: [{ prefix: '[', suffix: ']' }] });

  // A tagged message arrives on both kinds of socket as the member's.
  const decentSocket = await openDecentSocket(admin.token, admin.id);
  const graphSocket = await admin.subscribe(
    `subscription ($channelID: ID!, $after: String) {
      channelEvents(channelId: $channelID, after: $after) {
        ... on MessageCreated { message { id text authorId proxiedAs { id } } }
      }
    }`,
    { channelID },
  );
  const send = (text: string) =>
    anonymous.http('POST', '/api/messages', { sessionID, channelID, text });
  async function speakAsApple(text: string) {
    const { status, json } = await send(`[${text}]`);
    expect(status).toBe(201);
    const id = json.messageID;
    expect(await graphSocket.next()).toEqual({
      message: { id, text, authorId: user.id, proxiedAs: { id: apple.id } },
    });
    expect(await decentSocket.next('message/new')).toMatchObject({
      message: { id, text, authorID: user.id, authorUsername: 'Apple' },
    });
    return id;
  }
  const messageID = await speakAsApple('Hello');

  // The message leads back to the account, which shinpuru's API bans.
  const { json: lookup } = await anonymous.http('GET', `/v1/msg/${messageID}`);
  expect(lookup).toMatchObject({
    id: messageID,
    sender: user.id,
    system: { id: system.id },
    member: { id: apple.id },
  });
  const moderator = anonymous.with(`Bearer ${(await admin.http('POST', '/api/token')).json.token}`);
  const ban = await moderator.http('POST', `${guildPath}/${lookup.sender}/ban`, { reason: 'Spam' });
  expect(ban).toMatchObject({ status: 201, json: { type_name: 'BAN', victim_id: user.id } });

  // No name, API or new login gets round the ban. The system is untouched.
  await logIn();
  for (const text of ['[As a member]', 'As the account']) {
    expect(await send(text)).toMatchObject({
      status: 403,
      json: { error: { code: 'AUTHORIZATION_ERROR' } },
    });
  }
  expect(
    await account.refused('sendMessage', { channelId: channelID, text: 'Hi', memberId: apple.id }),
  ).toMatchObject({ reason: 'BANNED' });
  expect((await account.http('GET', guildPath)).status).toBe(404);
  expect((await anonymous.with(token).http('GET', '/v2/systems/@me')).json.id).toBe(system.id);

  // The modlog has the case, for those who may read it.
  const { message: entry } = await decentSocket.next('message/new');
  expect(entry).toMatchObject({ channelID: modlog, authorUsername: 'Tutti' });
  expect(entry.text).toContain(`Case ${ban.json.id}: BAN`);
  expect(entry.text).toContain(`Target: orchard (${user.id})`);
  expect((await account.http('GET', `/api/messages/${entry.id}`)).status).toBe(404);

  // Revoking lifts the ban, the next login rejoins, and the report stays on record.
  await admin.mutate('revokeReport', { id: ban.json.id });
  expect((await decentSocket.next('message/new')).message.text).toContain('BAN revoked');
  await logIn();
  await speakAsApple('Back again');
  expect((await account.http('GET', `${guildPath}/reports`)).json.data).toEqual([ban.json]);
});
