import { expect, test } from 'vitest';
import type { Client } from '../support/client.js';
import { PASSWORD, useServer } from '../support/server.js';
import { addMember, byApiToken, link, read } from '../systems/helpers.js';
import { credentialOf, follow, REVOKED } from './helpers.js';

const server = useServer();

const deleteAccount = (user: Client, options = {}) =>
  user.mutate('deleteAccount', { password: PASSWORD, ...options });

async function send(user: Client, fields = {}) {
  const input = { channelId: await server.channel(), text: 'hi', ...fields };
  return (await user.mutate('sendMessage', input, 'message { id }')).message.id;
}

test('deleting an account ends its credentials, deletes its system and frees its name', async () => {
  const { id, owner, byToken } = await server.system();
  const clients = [owner, await byApiToken(owner), byToken];
  const events = await follow(owner);
  expect(await owner.refused('deleteAccount', { password: 'wrong-one' })).toMatchObject({
    reason: 'INCORRECT_PASSWORD',
  });
  expect(await Promise.all(clients.map(credentialOf))).toEqual([
    'SESSION',
    'API_TOKEN',
    'SYSTEM_TOKEN',
  ]);

  await deleteAccount(owner);
  expect(await Promise.all(clients.map(credentialOf))).toEqual(Array(3).fill('BAD_CREDENTIAL'));
  expect(await events.ended).toMatchObject(REVOKED);
  expect(await read(server.anonymous, 'user', owner.id, 'id')).toBeNull();
  expect(await read(server.anonymous, 'system', id, 'id')).toBeNull();
  expect((await server.user(owner.username)).id).not.toBe(owner.id);
});

test('its messages stay without a name, an avatar or a member', async () => {
  const { owner } = await server.system();
  const id = await send(owner, { memberId: await addMember(owner, 'Apple') });
  const message = () =>
    read(
      server.anonymous,
      'message',
      id,
      'text displayName avatarUrl author { id } proxiedAs { id }',
    );
  expect(await message()).toMatchObject({ displayName: 'Apple', author: { id: owner.id } });
  await deleteAccount(owner);
  expect(await message()).toEqual({
    text: 'hi',
    displayName: 'deleted-user',
    avatarUrl: expect.stringContaining('0'.repeat(32)),
    author: null,
    proxiedAs: null,
  });
});

test("on request its messages go too, and others' replies stay", async () => {
  const user = await server.user();
  const channelId = await server.channel();
  const id = await send(user, { channelId });
  await send(server.admin, { channelId, text: 'reply', replyToId: id });
  const messages = async () =>
    (
      await read(
        server.anonymous,
        'channel',
        channelId,
        'messages { nodes { text replyTo { text } } }',
      )
    ).messages.nodes;
  expect(await messages()).toHaveLength(2);
  await deleteAccount(user, { deleteMessages: true });
  expect(await messages()).toEqual([{ text: 'reply', replyTo: null }]);
});

test('a shared system stays with its other account, under a new token', async () => {
  const { id, owner, byToken } = await server.system();
  const partner = await link(owner, id, await server.user());
  await addMember(byToken, 'Apple');
  await deleteAccount(owner);
  expect(await read(partner, 'system', id, 'accounts { id } members { totalCount }')).toEqual({
    accounts: [{ id: partner.id }],
    members: { totalCount: 1 },
  });
  expect(await credentialOf(byToken)).toBe('BAD_CREDENTIAL');
});

test('a shared system is not left behind when both accounts are deleted at once', async () => {
  const { id, owner } = await server.system();
  const partner = await link(owner, id, await server.user());
  await Promise.all([deleteAccount(owner), deleteAccount(partner)]);
  expect(await read(server.anonymous, 'system', id, 'id')).toBeNull();
});

test("a guild's owner and the last admin must hand over first", async () => {
  const { admin, homeGuildId } = server;
  const heir = await server.user();
  const refusal = () => admin.refused('deleteAccount', { password: PASSWORD });
  expect(await refusal()).toMatchObject({
    reason: 'STILL_NEEDED',
    message: expect.stringContaining('guilds'),
  });
  await admin.mutate('transferGuild', { id: homeGuildId, ownerId: heir.id });
  expect(await refusal()).toMatchObject({
    reason: 'STILL_NEEDED',
    message: expect.stringContaining('admin'),
  });
  await admin.mutate('updateUser', { id: heir.id, isAdmin: true });
  await deleteAccount(admin);
  expect(await credentialOf(admin)).toBe('BAD_CREDENTIAL');
});
