import { describe, expect, test } from 'vitest';
import { createGuild } from '../guilds/guild.js';
import { useServer } from '../support/server.js';
import { history, readChannel, readMessage, send, sendEach } from './chat.js';

const server = useServer();

async function room() {
  const guild = await createGuild(server);
  return { guild, owner: guild.owner, ann: await guild.member(), channelId: await guild.channel() };
}

describe('a message', () => {
  test('keeps its text exactly, and its author as they were at sending', async () => {
    const { ann, channelId } = await room();
    const text = ` '); DROP TABLE "Message"; -- $1 \\u0000 \\ 🍎\n`;
    await ann.mutate('updateUser', { id: ann.id, flair: 'early' });
    const fields = 'id text displayName authorFlair authorId createdAt editedAt';
    const sent = await send(ann, channelId, text, {}, fields);
    await ann.mutate('updateUser', { id: ann.id, flair: 'late' });
    expect(sent).toMatchObject({ text, displayName: ann.username, authorFlair: 'early' });
    expect(await readMessage(ann, sent.id, fields)).toEqual(sent);
  });

  test('is refused when too long, unstorable, or sent where no messages are', async () => {
    const { guild, ann, channelId } = await room();
    const voice = await guild.channel({ type: 'VOICE' });
    const faultOf = async (input) =>
      (await ann.refused('sendMessage', { channelId, text: 'hi', ...input })).field;
    expect(await faultOf({ text: 'x'.repeat(102_401) })).toEqual(['input', 'text']);
    expect(await faultOf({ text: 'a\0b' })).toEqual(['input', 'text']);
    expect(await faultOf({ channelId: voice })).toEqual(['input', 'channelId']);
    expect(await faultOf({ channelId: 'nowhere' })).toEqual(['input', 'channelId']);
    await send(ann, channelId, 'x'.repeat(102_400));
    expect(await history(ann, channelId)).toHaveLength(1);
  });

  test('is edited by its author alone, and deleted by moderators too', async () => {
    const { owner, ann, channelId } = await room();
    const [first, second] = await sendEach(ann, channelId, ['one', 'two']);
    const { id: owners } = await send(owner, channelId, 'three');
    expect(await history(ann, channelId)).toEqual(['one', 'two', 'three']);
    const notYours = { reason: 'NOT_YOURS' };
    expect(await owner.refused('updateMessage', { id: first, text: 'x' })).toMatchObject(notYours);
    expect(await ann.refused('deleteMessage', { id: owners })).toMatchObject(notYours);

    await ann.mutate('updateMessage', { id: first, text: 'uno' });
    await owner.mutate('deleteMessage', { id: second });
    expect(await history(ann, channelId)).toEqual(['uno', 'three']);
    expect(await readMessage(ann, first, 'editedAt')).toEqual({ editedAt: expect.any(String) });
    expect(await readMessage(ann, second)).toBeNull();
  });

  test('replies within its channel, and outlives the original', async () => {
    const { guild, ann, channelId } = await room();
    const { id: replyToId } = await send(ann, channelId, 'question');
    const reply = await send(ann, channelId, 'answer', { replyToId }, 'id replyTo { text }');
    expect(reply.replyTo).toEqual({ text: 'question' });
    const elsewhere = { channelId: await guild.channel(), text: 'answer', replyToId };
    expect(await ann.refused('sendMessage', elsewhere)).toMatchObject({
      code: 'NOT_FOUND',
      field: ['input', 'replyToId'],
    });
    await ann.mutate('deleteMessage', { id: replyToId });
    expect(await readMessage(ann, reply.id, 'replyToId replyTo { text }')).toEqual({
      replyToId,
      replyTo: null,
    });
  });
});

describe('an idempotency key', () => {
  test('sends once however many retries overlap, for each sender', async () => {
    const { owner, ann, channelId } = await room();
    const sent = await Promise.all(
      Array.from({ length: 20 }, (_, index) =>
        send(index % 2 ? ann : owner, channelId, 'once', { idempotencyKey: 'key' }),
      ),
    );
    expect(new Set(sent.map(({ id }) => id)).size).toBe(2);
    expect(await history(ann, channelId)).toEqual(['once', 'once']);
  });

  test('used in two guilds at once sends in one and is refused in the other', async () => {
    const { ann, channelId } = await room();
    const channels = [channelId, await server.channel()];
    const answers = await Promise.all(
      channels.map((id) =>
        ann.graphql(`mutation {
          sendMessage(input: { channelId: "${id}", text: "once", idempotencyKey: "key" }) { __typename }
        }`),
      ),
    );
    const reasons = answers.map(({ errors }) => errors?.[0].extensions.reason ?? 'sent');
    expect(reasons.sort()).toEqual(['ALREADY_DONE', 'sent']);
    expect((await Promise.all(channels.map((id) => history(ann, id)))).flat()).toEqual(['once']);
  });
});

test('pins are listed in the order of pinning, and need MANAGE_MESSAGES', async () => {
  const { owner, ann, channelId } = await room();
  const [a, b, c] = await sendEach(ann, channelId, ['a', 'b', 'c']);
  const pins = async () => (await readChannel(ann, channelId, 'pins { text }')).pins;
  expect(await ann.refused('pinMessage', { id: a })).toMatchObject({
    reason: 'MISSING_PERMISSION',
  });
  for (const id of [c, a, b]) await owner.mutate('pinMessage', { id });
  expect(await pins()).toEqual([{ text: 'c' }, { text: 'a' }, { text: 'b' }]);
  expect(await owner.refused('pinMessage', { id: a })).toMatchObject({ reason: 'ALREADY_DONE' });
  await owner.mutate('unpinMessage', { id: a });
  await ann.mutate('deleteMessage', { id: c });
  expect(await pins()).toEqual([{ text: 'b' }]);
});

test('unread counts what came after reading or writing, up to 200', async () => {
  const { owner, ann, channelId } = await room();
  const unread = async () =>
    (await readChannel(ann, channelId, 'unread { count oldestMessageId }')).unread;
  const [first] = await sendEach(owner, channelId, ['a', 'b']);
  expect(await unread()).toEqual({ count: 2, oldestMessageId: first });
  await ann.mutate('markChannelRead', { channelId });
  expect(await unread()).toEqual({ count: 0, oldestMessageId: null });
  const [third] = await sendEach(owner, channelId, ['c']);
  expect(await unread()).toEqual({ count: 1, oldestMessageId: third });
  await send(ann, channelId, 'mine');
  expect((await unread()).count).toBe(0);
  await server.sql(
    `INSERT INTO "Message" ("id", "channelId", "authorId", "authorName", "authorAvatarUrl", "text", "createdAt")
     SELECT 9000000000000000000 + number, $1, $2, 'seed', '', 'more', now() FROM generate_series(1, 201) number`,
    [channelId, owner.id],
  );
  expect((await unread()).count).toBe(200);
  const anonymous = await readChannel(server.anonymous, await server.channel(), 'unread { count }');
  expect(anonymous).toEqual({ unread: null });
});

describe('reactions', () => {
  test('count each user once, in order, and only moderators remove another’s', async () => {
    const { owner, ann, channelId } = await room();
    const { id: messageId } = await send(ann, channelId, 'hi');
    const read = () => readMessage(ann, messageId, 'reactions { emoji userIds viewerReacted }');
    await owner.mutate('addReaction', { messageId, emoji: '🍐' });
    for (const user of [ann, owner, ann])
      await user.mutate('addReaction', { messageId, emoji: '🍎' });
    expect((await read()).reactions).toEqual([
      { emoji: '🍐', userIds: [owner.id], viewerReacted: false },
      { emoji: '🍎', userIds: [ann.id, owner.id], viewerReacted: true },
    ]);
    const owners = { messageId, emoji: '🍐', userId: owner.id };
    expect((await ann.refused('removeReaction', owners)).reason).toBe('MISSING_PERMISSION');
    await owner.mutate('removeReaction', owners);
    await owner.mutate('removeReaction', { messageId, emoji: '🍎', userId: ann.id });
    expect((await read()).reactions).toEqual([
      { emoji: '🍎', userIds: [owner.id], viewerReacted: false },
    ]);
  });

  test('are one emoji or a known emote, and at most 20 kinds', async () => {
    const { ann, channelId } = await room();
    const { id: messageId } = await send(ann, channelId, 'hi');
    await server.admin.mutate('createEmote', { shortcode: 'wave', imageUrl: '/wave.png' });
    for (const emoji of ['', 'a', '🍎🍎', '🍎 hello', ':unknown:']) {
      const { field } = await ann.refused('addReaction', { messageId, emoji });
      expect(field, emoji).toEqual(['input', 'emoji']);
    }
    const faces = Array.from({ length: 15 }, (_, index) => String.fromCodePoint(0x1f600 + index));
    for (const emoji of [':wave:', '👨‍👩‍👧', '🇳🇿', '1️⃣', '👍🏽', ...faces]) {
      await ann.mutate('addReaction', { messageId, emoji });
    }
    const { limit } = await ann.refused('addReaction', { messageId, emoji: '🍎' });
    expect(limit).toBe('reactionsPerMessage');
  });
});
