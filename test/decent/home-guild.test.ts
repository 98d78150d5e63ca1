import { beforeAll, describe, expect, it } from 'vitest';
import type { Client } from '../support/client.js';
import { useServer } from '../support/server.js';
import {
  foreignChannel,
  ids,
  ok,
  openSocket,
  outcome,
  privateChannel,
  readUser,
  received,
  send,
  sendByGraphql,
  signedInSocket,
} from './helpers.js';

const server = useServer();
let general: string;

beforeAll(async () => void (general = await server.channel()));

async function adminUser() {
  const user = await server.user();
  await ok(server.admin, `PATCH /users/${user.id}`, { permissionLevel: 'admin' });
  return user;
}

async function expectNoChannel(user: Client, id: string) {
  expect(ids((await ok(user, 'GET /channels')).channels)).not.toContain(id);
  const body = { channelID: id, text: 'x', name: 'renamed' };
  for (const route of ['', '/messages', '/pins'].map((end) => `GET /channels/${id}${end}`))
    expect(await outcome(user, route), route).toBe('404 NOT_FOUND');
  for (const route of [
    'POST /messages',
    `POST /channels/${id}/mark-read`,
    `PATCH /channels/${id}`,
    `DELETE /channels/${id}`,
  ])
    expect(await outcome(user, route, body), route).toBe('404 NOT_FOUND');
}

async function expectNoMessage(user: Client, messageID: string) {
  expect((await readUser(user, user.id)).mentions).toEqual([]);
  for (const route of [
    `GET /messages/${messageID}`,
    `GET /channels/${general}/messages?before=${messageID}`,
  ])
    expect(await outcome(user, route), route).toBe('404 NOT_FOUND');
  for (const route of [
    `PATCH /messages/${messageID}`,
    `DELETE /messages/${messageID}`,
    `POST /channels/${general}/pins`,
    `DELETE /channels/${general}/pins/${messageID}`,
  ])
    expect(await outcome(user, route, { messageID, text: 'x' }), route).toBe('404 NOT_FOUND');
}

describe('Decent', () => {
  it("shows nothing of another guild, even to that guild's owner", async () => {
    const owner = await adminUser();
    const socket = await signedInSocket(server, owner);
    const channelId = await foreignChannel(owner);
    const id = await sendByGraphql(owner, channelId, `<@${owner.id}>`);
    await owner.mutate('pinMessage', { id });
    await owner.mutate('markChannelRead', { channelId });
    await expectNoChannel(owner, channelId);
    await expectNoMessage(owner, id);
    expect(await received(server, socket)).toEqual([[]]);

    await ok(owner, `PATCH /users/${owner.id}`, { flair: 'x' });
    await owner.mutate('deleteMessage', { id });
    await owner.mutate('deleteChannel', { id: channelId });
    expect(await received(server, socket)).toMatchObject([
      [{ evt: 'user/update', data: { user: { mentions: [] } } }],
    ]);
  });

  it('shows nothing of a channel that the caller may not view', async () => {
    const [insider, outsider] = [await server.user(), await adminUser()];
    const sockets = await Promise.all([
      signedInSocket(server, insider),
      signedInSocket(server, outsider),
      openSocket(server),
    ]);
    const channel = await privateChannel(server, insider);
    const id = await send(insider, channel, `<@${insider.id}> <@${outsider.id}>`);
    await expectNoChannel(outsider, channel);
    await expectNoMessage(outsider, id);
    expect((await readUser(outsider, insider.id)).mentions).toEqual([]);
    const [inside, ...outside] = await received(server, ...sockets);
    expect(inside.map(({ evt }) => evt)).toEqual([
      'channel/new',
      'message/new',
      'user/mentions/add',
    ]);
    expect(outside).toEqual([[], []]);

    await ok(insider, `PATCH /users/${insider.id}`, { flair: 'x' });
    const updates = await received(server, ...sockets);
    expect(updates.map(([{ data }]) => ids(data.user.mentions))).toEqual([[id], [], []]);
  });

  it('announces a channel as deleted when it is hidden, and as new when it is shown', async () => {
    const channelId = await server.channel({ name: 'blinking' });
    const socket = await openSocket(server);
    const everyone = { channelId, targetId: server.homeGuildId };
    await server.admin.mutate('setPermissionOverwrite', { ...everyone, deny: ['VIEW_CHANNEL'] });
    expect(await socket.events.next()).toEqual({
      evt: 'channel/delete',
      data: { channelID: channelId },
    });
    await server.admin.mutate('setPermissionOverwrite', everyone);
    expect(await socket.events.next()).toEqual({
      evt: 'channel/new',
      data: { channel: { id: channelId, name: 'blinking' } },
    });
  });

  it.each(['VOICE', 'CATEGORY', 'STORE'])('shows nothing of a %s channel', async (type) => {
    const socket = await openSocket(server);
    const id = await server.channel({ type });
    await expectNoChannel(server.admin, id);
    await server.admin.mutate('updateChannel', { id, name: 'Another name' });
    await server.admin.mutate('deleteChannel', { id });
    expect(await received(server, socket)).toEqual([[]]);
  });

  it('shows a news channel like a text channel', async () => {
    const id = await server.channel({ type: 'NEWS' });
    const message = await send(server.admin, id);
    expect(ids((await ok(server.anonymous, 'GET /channels')).channels)).toContain(id);
    const { messages } = await ok(server.anonymous, `GET /channels/${id}/messages`);
    expect(ids(messages)).toEqual([message]);
  });

  it.each(['muteUser', 'kickUser', 'banUser'])('lets nobody speak after %s', async (action) => {
    const user = await server.user();
    const id = await send(user, general);
    await server.admin.mutate(action, {
      guildId: server.homeGuildId,
      userId: user.id,
      reason: 'Too loud.',
    });
    const body = { channelID: general, text: 'x' };
    expect(await outcome(user, 'POST /messages', body)).toBe('403 AUTHORIZATION_ERROR');
    expect(await outcome(user, `PATCH /messages/${id}`, body)).toBe('403 AUTHORIZATION_ERROR');
    expect(await outcome(user, `GET /messages/${id}`)).toBe('200');
  });
});
