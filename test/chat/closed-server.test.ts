import { expect, test } from 'vitest';
import { setProperty } from '../../src/community/operator.js';
import { follow } from '../guilds/guild.js';
import { useServer } from '../support/server.js';
import { mentionsOf, send } from './chat.js';

const server = useServer();

test('on a closed server, a user reads no messages until they are authorized', async () => {
  const { admin } = server;
  const [user, channelId] = [await server.user(), await server.channel()];
  const feed = await follow(user, `channelEvents(channelId: "${channelId}")`, '');
  await send(admin, channelId, 'open');
  await feed.next();
  await setProperty(server.services, 'requireAuthorization', true);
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
