import { beforeAll, describe, expect, it } from 'vitest';
import type { Client } from '../support/client.js';
import { useServer } from '../support/server.js';
import { ids, ok, outcome, readMessage, send, UNKNOWN_ID } from './helpers.js';

const server = useServer();
let admin: Client, ann: Client;

beforeAll(async () => {
  admin = server.admin;
  ann = await server.user();
});

const create = async (name: string) => (await ok(admin, 'POST /channels', { name }, 201)).channelID;

describe('channels', () => {
  it('are listed in the order they were made, until they are deleted', async () => {
    const [z, gone, a] = [await create('z'), await create('gone'), await create('old')];
    expect(await ok(admin, `PATCH /channels/${a}`, { name: 'a' })).toEqual({});
    expect(await ok(admin, `DELETE /channels/${gone}`)).toEqual({});
    expect((await ok(server.anonymous, 'GET /channels')).channels).toEqual([
      { id: z, name: 'z' },
      { id: a, name: 'a' },
    ]);
  });

  it('read both wrapped and bare', async () => {
    const channel = { id: await create('both'), name: 'both' };
    const answer = await ok(server.anonymous, `GET /channels/${channel.id}`);
    expect(answer).toEqual({ channel, ...channel });
  });

  it('need a Name that no channel has, their own included', async () => {
    const [id] = [await create('mine'), await create('other')];
    for (const route of ['POST /channels', `PATCH /channels/${id}`]) {
      expect(await outcome(admin, route, { name: '#hash' })).toBe('400 INVALID_NAME');
      expect(await outcome(admin, route, { name: '' })).toBe('400 INVALID_NAME');
      expect(await outcome(admin, route, { name: 1 })).toBe('400 INVALID_PARAMETER_TYPE name');
      expect(await outcome(admin, route, { name: 'other' })).toBe('400 NAME_ALREADY_TAKEN');
      expect(await outcome(admin, route, { name: 'mine' })).toBe('400 NAME_ALREADY_TAKEN');
    }
  });
});

describe('unread messages', () => {
  async function unread(id: string) {
    const { channel } = await ok(ann, `GET /channels/${id}`);
    expect((await ok(ann, 'GET /channels')).channels).toContainEqual(channel);
    return [channel.unreadMessageCount, channel.oldestUnreadMessageID];
  }

  it('are those since the user last marked the channel read or wrote in it', async () => {
    const id = await server.channel();
    const [oldest] = [await send(admin, id), await send(admin, id)];
    expect(await unread(id)).toEqual([2, oldest]);
    expect(await ok(ann, `POST /channels/${id}/mark-read`)).toEqual({});
    expect(await unread(id)).toEqual([0, null]);
    const later = await send(admin, id);
    expect(await unread(id)).toEqual([1, later]);
    await send(ann, id);
    expect(await unread(id)).toEqual([0, null]);
  });

  it('are counted up to 200', async () => {
    const id = await server.channel();
    const oldest = await send(admin, id);
    await Promise.all(Array.from({ length: 200 }, () => send(admin, id)));
    expect(await unread(id)).toEqual([200, oldest]);
  });
});

describe('pins', () => {
  const pin = (id: string, messageID: string) =>
    outcome(admin, `POST /channels/${id}/pins`, { messageID });
  const unpin = (id: string, messageID: string) =>
    outcome(admin, `DELETE /channels/${id}/pins/${messageID}`);
  const pins = async (id: string) => (await ok(server.anonymous, `GET /channels/${id}/pins`)).pins;

  it('are whole messages in the order of pinning, until unpinned or deleted', async () => {
    const id = await server.channel();
    const [a, b, c] = [await send(ann, id), await send(ann, id), await send(ann, id)];
    for (const message of [c, a, b]) await pin(id, message);
    expect(ids(await pins(id))).toEqual([c, a, b]);
    expect(await unpin(id, a)).toBe('200');
    await ok(ann, `DELETE /messages/${c}`);
    expect(await pins(id)).toEqual([await readMessage(ann, b)]);
  });

  it('change once, and only through their own channel', async () => {
    const [id, other] = [await server.channel(), await server.channel()];
    const message = await send(ann, id);
    expect(await unpin(id, message)).toBe('404 NOT_FOUND');
    expect(await pin(id, message)).toBe('200');
    expect(await pin(id, message)).toBe('400 ALREADY_PERFORMED');
    for (const change of [pin, unpin]) {
      expect(await change(other, message)).toBe('400 NOT_FROM_SAME_CHANNEL');
      expect(await change(UNKNOWN_ID, message)).toBe('404 NOT_FOUND');
      expect(await change(id, UNKNOWN_ID)).toBe('404 NOT_FOUND');
    }
    expect(ids(await pins(id))).toEqual([message]);
  });
});
