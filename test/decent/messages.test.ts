import { createHash } from 'node:crypto';
import { beforeAll, describe, expect, it } from 'vitest';
import type { Client } from '../support/client.js';
import { useServer } from '../support/server.js';
import { ids, ok, outcome, readMessage, readUser, send, UNKNOWN_ID } from './helpers.js';

const server = useServer();
let ann: Client, bob: Client, channelID: string;

beforeAll(async () => {
  [ann, bob, channelID] = await Promise.all([server.user(), server.user(), server.channel()]);
});

describe('a message', () => {
  it('reads back whole, with both names for each date', async () => {
    const text = '  <b>as "sent"</b> \u{1F3B6}\n';
    const id = await send(ann, channelID, text);
    const message = await readMessage(server.anonymous, id);
    const hash = createHash('md5').update(ann.id).digest('hex');
    const stored = await ann.data('query ($id: ID!) { message(id: $id) { createdAt } }', { id });
    const date = Date.parse(stored.message.createdAt);
    expect(message).toEqual({
      id,
      channelID,
      text,
      authorID: ann.id,
      authorUsername: ann.username,
      authorAvatarURL: `https://seccdn.libravatar.org/avatar/${hash}?d=retro`,
      authorFlair: '',
      dateCreated: date,
      date,
      dateEdited: null,
      editDate: null,
      reactions: [],
      mentionedUserIDs: [],
    });
  });

  it('may be empty', async () => {
    expect((await readMessage(ann, await send(ann, channelID, ''))).text).toBe('');
  });

  it("keeps its author's flair and avatar as they were at sending", async () => {
    const author = await server.user();
    await ok(author, `PATCH /users/${author.id}`, { flair: 'then' });
    const sent = await readMessage(ann, await send(author, channelID));
    await ok(author, `PATCH /users/${author.id}`, { flair: 'now', email: 'a@example.com' });
    expect(sent.authorFlair).toBe('then');
    expect(await readMessage(ann, sent.id)).toEqual(sent);
  });

  it('shows the member whose proxy tags it carries', async () => {
    const { owner } = await server.system();
    const avatarUrl = 'https://example.com/robin.png';
    const proxyTags = [{ prefix: '[', suffix: ']' }];
    await owner.mutate('createMember', { name: 'Robin', avatarUrl, proxyTags });
    expect(await readMessage(ann, await send(owner, channelID, '[hello]'))).toMatchObject({
      text: 'hello',
      authorID: owner.id,
      authorUsername: 'Robin',
      authorAvatarURL: avatarUrl,
    });
  });

  it('lists its reactions', async () => {
    const messageId = await send(ann, channelID);
    for (const user of [bob, ann]) await user.mutate('addReaction', { messageId, emoji: '👍' });
    expect((await readMessage(ann, messageId)).reactions).toEqual([
      { emoji: '👍', userIDs: [bob.id, ann.id] },
    ]);
  });

  it('is edited by its author alone', async () => {
    const id = await send(ann, channelID);
    for (const other of [bob, server.admin])
      expect(await outcome(other, `PATCH /messages/${id}`, { text: 'x' })).toBe('403 NOT_YOURS');
    expect(await ok(ann, `PATCH /messages/${id}`, { text: 'edited' })).toEqual({});
    const { text, date, dateEdited, editDate } = await readMessage(ann, id);
    expect(text).toBe('edited');
    expect(dateEdited).toBeGreaterThanOrEqual(date);
    expect(editDate).toBe(dateEdited);
  });

  it('is deleted by its author or an admin', async () => {
    for (const deleter of [ann, server.admin]) {
      const id = await send(ann, channelID);
      expect(await outcome(bob, `DELETE /messages/${id}`)).toBe('403 NOT_YOURS');
      expect(await ok(deleter, `DELETE /messages/${id}`)).toEqual({});
      expect(await outcome(ann, `GET /messages/${id}`)).toBe('404 NOT_FOUND');
    }
  });

  it.each([
    [{ text: undefined }, '400 INCOMPLETE_PARAMETERS text'],
    [{ channelID: undefined }, '400 INCOMPLETE_PARAMETERS channelID'],
    [{ text: null }, '400 INVALID_PARAMETER_TYPE text'],
    [{ channelID: 5 }, '400 INVALID_PARAMETER_TYPE channelID'],
    [{ text: 'a\0b' }, '400 INVALID_PARAMETER_TYPE text'],
    [{ channelID: UNKNOWN_ID }, '404 NOT_FOUND'],
    [{ channelID: '\0' }, '404 NOT_FOUND'],
    [{ unknownKey: [] }, '201'],
  ])('sent with %o gets %s', async (change, expected) => {
    const body = { channelID, text: 'hi', ...change };
    expect(await outcome(ann, 'POST /messages', body)).toBe(expected);
  });
});

describe('history', () => {
  let channel: string;
  const sent: string[] = [];
  const page = async (query: string) =>
    ids((await ok(server.anonymous, `GET /channels/${channel}/messages?${query}`)).messages);

  beforeAll(async () => {
    channel = await server.channel();
    sent.push(...(await Promise.all(Array.from({ length: 55 }, () => send(ann, channel)))).sort());
  });

  it.each([
    ['', 50],
    ['limit=3', 3],
    ['limit=2.9', 2],
    ['limit=0', 1],
    ['limit=-4', 1],
    ['limit=1e30', 50],
    ['limit=many', 50],
    ['limit=&before=&after=', 50],
  ])('with "%s" is the newest %i, oldest first', async (query, count) => {
    expect(await page(query)).toEqual(sent.slice(-count));
  });

  it('takes the newest before a message, and the oldest after one', async () => {
    expect(await page(`before=${sent[10]}&limit=3`)).toEqual(sent.slice(7, 10));
    expect(await page(`after=${sent[1]}`)).toEqual(sent.slice(2, 52));
    expect(await page(`after=${sent[1]}&before=${sent[10]}&limit=3`)).toEqual(sent.slice(2, 5));
    expect(await page(`after=${sent[1]}&before=${sent[4]}`)).toEqual(sent.slice(2, 4));
  });

  it.each([`before=${UNKNOWN_ID}`, 'after=nonsense', 'after=%00'])(
    'is NOT_FOUND with %s',
    async (query) => {
      const route = `GET /channels/${channel}/messages?${query}`;
      expect(await outcome(ann, route)).toBe('404 NOT_FOUND');
    },
  );
});

describe('mentions', () => {
  it('name each existing user once, outside code', async () => {
    const text = `<@${bob.id}> <@${ann.id}> <@${bob.id}> <@${UNKNOWN_ID}> \`<@${server.admin.id}>\``;
    const message = await readMessage(ann, await send(ann, channelID, text));
    expect(message.mentionedUserIDs).toEqual([bob.id, ann.id]);
  });

  it('are whole messages on the user, latest edit first', async () => {
    const user = await server.user();
    const text = `<@${user.id}>`;
    const [first, second] = [await send(ann, channelID, text), await send(ann, channelID, text)];
    await ok(ann, `PATCH /messages/${first}`, { text: `${text}!` });
    expect((await readUser(bob, user.id)).mentions).toEqual([
      await readMessage(ann, first),
      await readMessage(ann, second),
    ]);
  });

  it('stop at the latest 100', async () => {
    const user = await server.user();
    await send(ann, channelID, `<@${user.id}>`);
    const latest = await Promise.all(
      Array.from({ length: 100 }, () => send(ann, channelID, `<@${user.id}>`)),
    );
    expect(ids((await readUser(bob, user.id)).mentions).sort()).toEqual(latest.sort());
  });

  it('go with their channel, and the user list still answers', async () => {
    const [user, channel] = await Promise.all([server.user(), server.channel()]);
    const id = await send(ann, channel, `<@${user.id}>`);
    expect(ids((await readUser(ann, user.id)).mentions)).toEqual([id]);
    await ok(server.admin, `DELETE /channels/${channel}`);
    const { users } = await ok(ann, 'GET /users');
    expect(users.at(-1)).toMatchObject({ id: user.id, mentions: [] });
    expect(await outcome(ann, `GET /messages/${id}`)).toBe('404 NOT_FOUND');
  });
});
