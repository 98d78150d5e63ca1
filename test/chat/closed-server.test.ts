import { beforeEach, expect, test } from 'vitest';
import { setProperty } from '../../src/community/operator.js';
import { follow } from '../guilds/guild.js';
import { PASSWORD, useServer } from '../support/server.js';
import { mentionsOf, send } from './chat.js';

const server = useServer();
const setClosed = (closed: boolean) => setProperty(server.services, 'requireAuthorization', closed);

beforeEach(() => setClosed(false).then(() => undefined));

test('on a closed server, a user reads no messages until they are authorized', async () => {
  const { admin } = server;
  const [user, channelId] = [await server.user(), await server.channel()];
  const feed = await follow(user, `channelEvents(channelId: "${channelId}")`, '');
  await send(admin, channelId, 'open');
  await feed.next();
  await setClosed(true);
  expect(await feed.ended).toMatchObject([{ extensions: { code: 'NOT_AUTHORIZED' } }]);

  const text = `secret <@${user.id}>`;
  const { id } = await send(admin, channelId, text);
  const roots = [
    `message(id: "${id}") { text }`,
    `channel(id: "${channelId}") { name }`,
    `guild(id: "${server.homeGuildId}") { name }`,
    'searchMessages(query: "secret") { nodes { text } }',
  ];
  for (const root of roots) {
    const { errors } = await user.graphql(`{ ${root} }`);
    expect(errors[0].extensions.code, root).toBe('NOT_AUTHORIZED');
  }
  const open = `{
    server { homeGuild { name } }
    viewer { guilds { name } user { mentions { nodes { text } } } }
  }`;
  expect(await user.data(open)).toEqual({
    server: { homeGuild: null },
    viewer: { guilds: null, user: { mentions: null } },
  });
  expect((await user.refused('sendMessage', { channelId, text })).code).toBe('NOT_AUTHORIZED');

  await admin.mutate('updateUser', { id: user.id, authorized: true });
  expect(await mentionsOf(user)).toEqual([text]);
});

test('on a closed server, a system token reads its system but no chat', async () => {
  const { id: systemId, owner, byToken } = await server.system();
  const channelId = await server.channel();
  await setClosed(true);
  await server.admin.mutate('updateUser', { id: owner.id, authorized: true });
  const { id } = await send(owner, channelId, 'confidential');
  const query = `{
    viewer { system { id } } server { homeGuild { name } }
    channel(id: "${channelId}") { name } message(id: "${id}") { text }
    searchMessages(query: "confidential") { nodes { text } }
  }`;
  expect(await byToken.data(query)).toEqual({
    viewer: { system: { id: systemId } },
    server: { homeGuild: null },
    channel: null,
    message: null,
    searchMessages: { nodes: [] },
  });
});

test('on a closed server, only a login that is not authorized can export and leave', async () => {
  const { id, owner, byToken } = await server.system({ name: 'Mine' });
  await setClosed(true);
  for (const client of [byToken, server.anonymous]) {
    expect((await client.graphql('{ exportSystem }')).data).toBeNull();
    await client.refused('deleteAccount', { password: PASSWORD });
  }
  expect(JSON.parse((await owner.data('{ exportSystem }')).exportSystem).name).toBe('Mine');
  await owner.mutate('deleteAccount', { password: PASSWORD });
  expect(await server.admin.data(`{ system(id: "${id}") { id } }`)).toEqual({ system: null });
});
