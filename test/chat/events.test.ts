import { beforeAll, describe, expect, test } from 'vitest';
import { follow } from '../guilds/guild.js';
import { mirror, put, without, type Model } from '../guilds/mirror.js';
import type { Client } from '../support/client.js';
import { PASSWORD, useServer } from '../support/server.js';
import { send, sendEach } from './chat.js';

const server = useServer();
const CREATED = 'cursor ... on MessageCreated { message { id text } }';
const feedOf = (channelId: string) => `channelEvents(channelId: "${channelId}")`;

function channelModel(channelId: string): Model {
  const message = 'id text displayName editedAt pinnedAt reactions { emoji userIds }';
  const contents = `messages { nodes { ${message} } } pins { id }`;
  const carriers = ['MessageCreated', 'MessageUpdated', 'MessagePinned', 'ReactionsUpdated'];
  return {
    query: `channel(id: "${channelId}") { topic ${contents} }`,
    events: `
      ${carriers.map((name) => `... on ${name} { message { ${message} } }`).join(' ')}
      ... on MessageUnpinned { messageId }
      ... on MessageDeleted { messageId }
      ... on MessagesRewritten { channel { ${contents} } }
      ... on ChannelUpdated { channel { topic } }`,
    apply({ channel }, { __typename: type, message, messageId, channel: changed }) {
      Object.assign(channel, changed);
      const { messages } = channel;
      if (message) messages.nodes = put(messages.nodes, message);
      if (type === 'MessagePinned') channel.pins.push({ id: message.id });
      if (type === 'MessageDeleted') messages.nodes = without(messages.nodes, messageId);
      if (type === 'MessageUnpinned') {
        channel.pins = without(channel.pins, messageId);
        messages.nodes.find(({ id }) => id === messageId).pinnedAt = null;
      }
    },
  };
}

describe('a channel’s earlier state plus its events equals a fresh read after', () => {
  let author: Client;
  let channelId: string;
  let id: string;
  let catchUp: () => Promise<void>;

  beforeAll(async () => {
    channelId = await server.channel();
    author = (await server.system()).owner;
    await author.mutate('createMember', { name: 'Apple', proxyTags: [{ prefix: 'A:' }] });
    const feeds = [feedOf(channelId), 'viewerEvents'];
    catchUp = await mirror(await server.user(), feeds, channelModel(channelId));
  });

  const changes: Record<string, () => Promise<unknown>> = {
    sending: async () => ([id] = await sendEach(author, channelId, ['A:one', 'A:two', 'three'])),
    editing: () => author.mutate('updateMessage', { id, text: 'uno' }),
    'changing the member': () => author.mutate('setMessageMember', { id }),
    reacting: () => author.mutate('addReaction', { messageId: id, emoji: '🍎' }),
    'taking a reaction back': () => author.mutate('removeReaction', { messageId: id, emoji: '🍎' }),
    pinning: () => server.admin.mutate('pinMessage', { id }),
    unpinning: () => server.admin.mutate('unpinMessage', { id }),
    'pinning again': () => server.admin.mutate('pinMessage', { id }),
    'deleting a pinned message': () => author.mutate('deleteMessage', { id }),
    'changing the topic': () => server.admin.mutate('updateChannel', { id: channelId, topic: 'x' }),
    'deleting the system': () => author.mutate('deleteSystem'),
    'deleting the account': () =>
      author.mutate('deleteAccount', { password: PASSWORD, deleteMessages: true }),
  };
  test.each(Object.keys(changes))('%s', async (name) => {
    await changes[name]();
    await catchUp();
  });
});

test('a subscriber that keeps dropping during a burst gets every message once, in order', async () => {
  const channelId = await server.channel();
  let after = await server.anonymous.cursor();
  const sending = Promise.all(
    Array.from({ length: 6 }, () => sendEach(server.admin, channelId, [...'0123456789'])),
  );
  const received: string[] = [];
  while (received.length < 60) {
    const events = await follow(server.anonymous, feedOf(channelId), CREATED, { after });
    const taken = await events.take(10);
    events.stop();
    received.push(...taken.map(({ message }) => message.id));
    after = taken.at(-1).cursor;
  }
  expect(received).toEqual((await sending).flat().sort());
});

test('a replay brings back neither deleted nor replaced text', async () => {
  const { admin } = server;
  const channelId = await server.channel();
  const after = await admin.cursor();
  const [deleted, edited] = await sendEach(admin, channelId, [`secret <@${admin.id}>`, 'secret']);
  await admin.mutate('pinMessage', { id: deleted });
  await admin.mutate('addReaction', { messageId: deleted, emoji: '🍎' });
  await admin.mutate('updateMessage', { id: edited, text: 'harmless' });
  await admin.mutate('deleteMessage', { id: deleted });
  const selection = ['MessageCreated', 'MessagePinned', 'ReactionsUpdated', 'MentionAdded']
    .map((name) => `... on ${name} { message { text } }`)
    .join(' ');
  const events = await follow(admin, 'viewerEvents', selection, { after });
  const replayed = await events.until(({ __typename }) => __typename === 'MessageDeleted');
  expect(replayed.flatMap(({ message }) => message?.text ?? [])).toEqual(['harmless']);
});

test('a user is online from their first viewerEvents to their last', async () => {
  const [user, channelId] = [await server.user(), await server.channel()];
  const selection = `... on PresenceUpdated { userId online } ${CREATED}`;
  const watcher = await follow(server.anonymous, 'viewerEvents', selection);
  const isOnline = async () =>
    (await server.anonymous.data(`{ user(id: "${user.id}") { online } }`)).user.online;
  const isAboutUser = ({ userId }) => userId === user.id;

  const feeds = [
    await follow(user, 'viewerEvents', CREATED),
    await follow(user, 'viewerEvents', ''),
  ];
  await watcher.until(isAboutUser);
  await send(user, channelId, 'both are open');
  for (const feed of feeds) await feed.until(({ __typename }) => __typename === 'MessageCreated');
  feeds[0].stop();
  await send(user, channelId, 'one is open');
  expect(await isOnline()).toBe(true);
  feeds[1].stop();
  await watcher.until(isAboutUser);
  expect(await isOnline()).toBe(false);
  expect(watcher.all.filter(isAboutUser).map(({ online }) => online)).toEqual([true, false]);
});

test('the SQL statements for an event do not grow with its subscribers', async () => {
  const { owner } = await server.system();
  await owner.mutate('createMember', { name: 'Apple', proxyTags: [{ prefix: 'A:' }] });
  const channelId = await server.channel();
  const selection = `... on MessageCreated { message {
    text author { username } proxiedAs { name } reactions { viewerReacted } channel { unread { count } }
  } }`;
  const feeds: Awaited<ReturnType<typeof follow>>[] = [];
  async function statementsWith(subscribers: number) {
    while (feeds.length < subscribers) {
      feeds.push(await follow(await server.user(), feedOf(channelId), selection));
    }
    // Background jobs are counted too, so the quietest round is the true one.
    const rounds: number[] = [];
    while (rounds.length < 6) {
      const before = server.services.db.statementCount;
      await send(owner, channelId, 'A:hi');
      await Promise.all(feeds.map((feed) => feed.next()));
      rounds.push(server.services.db.statementCount - before);
    }
    return Math.min(...rounds);
  }
  const withTwo = await statementsWith(2);
  expect(withTwo).toBeGreaterThan(0);
  expect(await statementsWith(12)).toBeLessThanOrEqual(withTwo);
});
