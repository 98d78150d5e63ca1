import { beforeEach, describe, expect, it } from 'vitest';
import type { Client } from '../support/client.js';
import { PASSWORD, useServer } from '../support/server.js';
import {
  ok,
  openSocket,
  readMessage,
  readUser,
  received,
  send,
  sendByGraphql,
  signedInSocket,
  type DecentSocket,
  type Frame,
} from './helpers.js';

const server = useServer();
let admin: Client, ann: Client, bob: Client, channelID: string, sockets: DecentSocket[];

beforeEach(async () => {
  admin = server.admin;
  [ann, bob, channelID] = await Promise.all([server.user(), server.user(), server.channel()]);
  sockets = await Promise.all([
    signedInSocket(server, ann),
    signedInSocket(server, bob),
    openSocket(server),
  ]);
});

async function expectFrames(toAnn: Frame[], toBob: Frame[], toSignedOut: Frame[]) {
  expect(await received(server, ...sockets)).toEqual([toAnn, toBob, toSignedOut]);
}

function expectToAll(evt: string, data: object) {
  const frames = [{ evt, data }];
  return expectFrames(frames, frames, frames);
}

async function withMessage(evt: string, id: string) {
  return { evt, data: { message: await readMessage(ann, id) } };
}

describe('the socket tells', () => {
  it('everyone of a message that is sent, edited, pinned, unpinned and deleted', async () => {
    const messageID = await send(ann, channelID);
    const current = async () => ({ message: await readMessage(ann, messageID) });
    await expectToAll('message/new', await current());
    await ok(ann, `PATCH /messages/${messageID}`, { text: 'edited' });
    await expectToAll('message/edit', await current());
    await ok(admin, `POST /channels/${channelID}/pins`, { messageID });
    await expectToAll('channel/pins/add', await current());
    await ok(admin, `DELETE /channels/${channelID}/pins/${messageID}`);
    await expectToAll('channel/pins/remove', { messageID });
    await ok(ann, `DELETE /messages/${messageID}`);
    await expectToAll('message/delete', { messageID });
  });

  it('only the mentioned user of a mention that comes or goes', async () => {
    const messageID = await send(admin, channelID, `<@${ann.id}>`);
    const sent = await withMessage('message/new', messageID);
    await expectFrames([sent, { ...sent, evt: 'user/mentions/add' }], [sent], [sent]);

    await ok(admin, `PATCH /messages/${messageID}`, { text: `<@${bob.id}>` });
    const edit = await withMessage('message/edit', messageID);
    const removed = { evt: 'user/mentions/remove', data: { messageID } };
    await expectFrames([edit, removed], [edit, { ...edit, evt: 'user/mentions/add' }], [edit]);

    await ok(admin, `POST /channels/${channelID}/pins`, { messageID });
    await expectToAll('channel/pins/add', edit.data);
    await ok(admin, `DELETE /messages/${messageID}`);
    const unpinned = { ...removed, evt: 'channel/pins/remove' };
    const deleted = { ...removed, evt: 'message/delete' };
    await expectFrames([unpinned, deleted], [unpinned, removed, deleted], [unpinned, deleted]);
  });

  it('everyone of a new channel, and of its deletion without its messages', async () => {
    const { channelID: id } = await ok(admin, 'POST /channels', { name: 'fresh' }, 201);
    await expectToAll('channel/new', { channel: { id, name: 'fresh' } });
    await send(ann, id);
    await received(server, ...sockets);
    await ok(admin, `DELETE /channels/${id}`);
    await expectToAll('channel/delete', { channelID: id });
  });

  it('each their own unread figures on a rename, and only the reader on marking read', async () => {
    const update = (unreadMessageCount?: number, oldestUnreadMessageID?: string | null) => {
      const channel = { id: channelID, name: 'renamed', unreadMessageCount, oldestUnreadMessageID };
      return [{ evt: 'channel/update', data: { channel } }];
    };
    const [first, second] = [await send(ann, channelID), await send(admin, channelID)];
    await received(server, ...sockets);
    await ok(admin, `PATCH /channels/${channelID}`, { name: 'renamed' });
    await expectFrames(update(1, second), update(2, first), update());
    await ok(bob, `POST /channels/${channelID}/mark-read`);
    await expectFrames([], update(0, null), []);
  });

  it('everyone of a new, changed or deleted user, and only that user of their email', async () => {
    const user = await server.user();
    await expectToAll('user/new', { user: await readUser(bob, user.id) });
    await user.mutate('deleteAccount', { password: PASSWORD });
    await expectToAll('user/gone', { userID: user.id });

    await ok(ann, `PATCH /users/${ann.id}`, { email: 'ann@example.com' });
    const shared = await readUser(bob, ann.id);
    const update = (own = {}) => [{ evt: 'user/update', data: { user: { ...shared, ...own } } }];
    await expectFrames(update({ email: 'ann@example.com' }), update(), update());
  });

  it('everyone of an emote that is added or deleted', async () => {
    const emote = { shortcode: 'wave', imageURL: '/wave.png' };
    await ok(admin, 'POST /emotes', emote, 201);
    await expectToAll('emote/new', { emote });
    await ok(admin, 'DELETE /emotes/wave');
    await expectToAll('emote/delete', { shortcode: 'wave' });
  });

  it('of what is written through GraphQL, and GraphQL of what is written here', async () => {
    const messageId = await sendByGraphql(ann, channelID, 'from GraphQL');
    await expectToAll('message/new', { message: await readMessage(ann, messageId) });
    await bob.mutate('addReaction', { messageId, emoji: '👍' });
    await expectToAll('message/edit', { message: await readMessage(ann, messageId) });

    const events = await bob.subscribe(
      `subscription ($id: ID!, $after: String) {
        channelEvents(channelId: $id, after: $after) { ... on MessageCreated { message { id text } } }
      }`,
      { id: channelID },
    );
    const id = await send(ann, channelID, 'from Decent');
    expect(await events.next()).toEqual({ message: { id, text: 'from Decent' } });
  });
});
