import { describe, expect, test } from 'vitest';
import { useServer } from '../support/server.js';
import { coded, idsOf, rest, said, snowflakeAt, systemOn, TIME, UNKNOWN_UUID } from './helpers.js';

const server = useServer();
const newSystem = (input?: object) => systemOn(server, '/v2', input);

const SWITCHES = '/systems/@me/switches';
const [EARLY, LATE] = ['2020-01-01T00:00:00.000001Z', '2021-01-01T00:00:00.000Z'];

describe('switches', () => {
  test('a switch is logged, read, moved, given other members and deleted', async () => {
    const { api, member } = await newSystem();
    const [a, b] = [await member(), await member()];
    expect((await api.get('/systems/@me/fronters')).status).toBe(204);
    const { status, json } = await api.post(SWITCHES, { members: [a.uuid] });
    expect(status).toBe(200);
    expect(json).toEqual({
      id: expect.any(String),
      timestamp: expect.stringMatching(TIME),
      members: [(await api.get(`/members/${a.id}`)).json],
    });
    const path = `${SWITCHES}/${json.id}`;
    expect((await api.get(path)).json).toEqual(json);
    expect((await api.get('/systems/@me/fronters')).json).toEqual(json);
    expect((await api.get(SWITCHES)).json).toEqual([{ ...json, members: [a.id] }]);
    expect((await api.patch(path, { timestamp: EARLY })).json).toEqual({
      ...json,
      timestamp: EARLY,
    });
    expect(idsOf((await api.patch(`${path}/members`, [b.id, a.id])).json.members)).toEqual([
      b.id,
      a.id,
    ]);
    expect((await api.delete(path)).status).toBe(204);
    expect(await coded(api.get(path))).toEqual([404, 20008]);
  });

  test('a new switch is checked for repeats, its time, its members and sameness, in that order', async () => {
    const [{ api, member }, other] = [await newSystem(), await newSystem()];
    const [own, foreign] = idsOf([await member(), await other.member()]);
    const log = (members: unknown, timestamp?: unknown) =>
      api.post(SWITCHES, { members, timestamp });
    await log([own], LATE);
    expect(await coded(log(['zzzzz', 'ZZZ-ZZ'], LATE))).toEqual([400, 40003]);
    expect(await coded(log(['zzzzz'], LATE))).toEqual([400, 40005]);
    expect(await log([own, foreign])).toMatchObject({
      status: 404,
      json: { code: 20003, message: expect.stringContaining(foreign) },
    });
    expect(await coded(log([own]))).toEqual([400, 40004]);
    expect((await log([own], EARLY)).status).toBe(200);
    expect(await coded(log(undefined))).toEqual([400, 40001]);
    expect(Object.keys((await log([12345], 'soon')).json.errors)).toEqual(['members', 'timestamp']);
  });

  test('an edit must give a free time or other members', async () => {
    const { api, member } = await newSystem();
    const { id, uuid } = await member();
    await api.post(SWITCHES, { members: [], timestamp: EARLY });
    const path = `${SWITCHES}/${(await api.post(SWITCHES, { members: [id], timestamp: LATE })).json.id}`;
    for (const [timestamp, code] of [
      [EARLY, 40005],
      ['2021-01-01T01:00:00+01:00', 40005],
      [undefined, 40001],
      [null, 40001],
    ]) {
      expect(await coded(api.patch(path, { timestamp }))).toEqual([400, code]);
    }
    for (const [members, code] of [
      [[uuid], 40004],
      [[id.toUpperCase()], 40004],
      [[id, uuid], 40003],
      [{ members: [] }, 0],
    ]) {
      expect(await coded(api.patch(`${path}/members`, members))).toEqual([400, code]);
    }
    expect(await coded(api.patch(`${path}/members`, ['zzzzz']))).toEqual([404, 20003]);
  });

  test('a switch must have a UUID and belong to the system in the path', async () => {
    const [{ api }, other] = [await newSystem(), await newSystem()];
    const foreign = (await other.api.post(SWITCHES, { members: [] })).json.id;
    for (const [method, tail] of [
      ['get', ''],
      ['patch', ''],
      ['patch', '/members'],
      ['delete', ''],
    ] as const) {
      expect(await coded(api[method](`${SWITCHES}/abcde${tail}`))).toEqual([400, 40006]);
      expect(await coded(api[method](`${SWITCHES}/${UNKNOWN_UUID}${tail}`))).toEqual([404, 20008]);
      expect(await coded(api[method](`${SWITCHES}/${foreign}${tail}`))).toEqual([404, 20008]);
    }
    expect((await api.get(`/systems/${other.id}/switches/${foreign}`)).status).toBe(200);
  });

  test('the history ends at the present unless told otherwise', async () => {
    const { api } = await newSystem();
    const future = '2999-01-01T00:00:00.000Z';
    for (const timestamp of [future, LATE, EARLY])
      await api.post(SWITCHES, { members: [], timestamp });
    const times = async (query: string) =>
      (await api.get(SWITCHES + query)).json.map(({ timestamp }: any) => timestamp);
    expect(await times('')).toEqual([LATE, EARLY]);
    expect(await times(`?before=${LATE}`)).toEqual([EARLY]);
    expect(await times('?before=3000-01-01T00:00:00Z&limit=2')).toEqual([future, LATE]);
    for (const query of ['?limit=-1', '?limit=all', '?before=soon'])
      expect(await coded(api.get(SWITCHES + query))).toEqual([400, 0]);
  });

  test('a private front and a private history have their own codes', async () => {
    const { id, api, anyone } = await newSystem({
      privacy: { front: 'PRIVATE', frontHistory: 'PRIVATE' },
    });
    expect(await coded(anyone.get(`/systems/${id}/fronters`))).toEqual([403, 30004]);
    const { json } = await api.post(SWITCHES, { members: [] });
    expect(await coded(anyone.get(`/systems/${id}/switches`))).toEqual([403, 30005]);
    expect(await coded(anyone.get(`/systems/${id}/switches/${json.id}`))).toEqual([404, 20008]);
  });
});

describe('messages, in both versions', () => {
  test('a message proxied here is found, without its text, until its member is deleted', async () => {
    const { id: systemId, owner, api, anyone, member } = await newSystem();
    const v1 = rest(server.anonymous, '/v1');
    const { id: memberId } = await member({ proxyTags: [{ prefix: 'a:' }] });
    const channel = await server.channel();
    const send = async (text: string) =>
      (await owner.mutate('sendMessage', { channelId: channel, text }, 'message { id }')).message
        .id;
    const id = await send('a: hello');
    const common = {
      id,
      original: id,
      sender: owner.id,
      channel,
      timestamp: expect.stringMatching(TIME),
    };
    expect((await v1.get(`/msg/${id}`)).json).toEqual({
      ...common,
      system: (await v1.get(`/s/${systemId}`)).json,
      member: (await v1.get(`/m/${memberId}`)).json,
    });
    expect((await anyone.get(`/messages/${id}`)).json).toEqual({
      ...common,
      guild: server.homeGuildId,
      system: (await anyone.get(`/systems/${systemId}`)).json,
      member: {
        ...(await anyone.get(`/members/${memberId}`)).json,
        system: undefined,
        message_count: 1,
      },
    });
    for (const other of [await send('not proxied'), 'abc'])
      expect(await coded(anyone.get(`/messages/${other}`))).toEqual([404, 20006]);

    await api.delete(`/members/${memberId}`);
    expect(await said(v1.get(`/msg/${id}`))).toEqual([404, 'Message not found.']);
    expect((await anyone.get(`/messages/${id}`)).json).toMatchObject({
      id,
      system: null,
      member: null,
    });
  });

  test('an outside message is found by its original id: always in v1, for 30 minutes in v2', async () => {
    const { anyone, member } = await newSystem();
    const base = {
      memberId: (await member()).id,
      senderId: '466378653216014359',
      channelId: '471388251102380001',
    };
    const old = { id: '601014599386398721', originalId: '601014598168435601' };
    const recent = { id: snowflakeAt(Date.now(), 2), originalId: snowflakeAt(Date.now(), 1) };
    for (const ids of [old, recent])
      await server.admin.mutate('recordExternalMessage', { ...base, ...ids });
    expect((await rest(server.anonymous, '/v1').get(`/msg/${old.originalId}`)).json).toMatchObject({
      id: old.id,
      original: old.originalId,
      sender: base.senderId,
      channel: base.channelId,
      timestamp: '2019-07-17T11:37:26.805Z',
    });
    expect((await anyone.get(`/messages/${old.id}`)).json).toMatchObject({
      id: old.id,
      guild: null,
    });
    expect(await coded(anyone.get(`/messages/${old.originalId}`))).toEqual([404, 20006]);
    expect((await anyone.get(`/messages/${recent.originalId}`)).json.id).toBe(recent.id);
  });
});

describe('after a switch that is dated ahead', () => {
  const inSeconds = (seconds: number) => new Date(Date.now() + seconds * 1000).toISOString();

  test('the next one is the first in the history', async () => {
    const { api, member } = await newSystem();
    await api.post(SWITCHES, { members: [], timestamp: inSeconds(60) });
    const { json } = await api.post(SWITCHES, { members: [(await member()).id] });
    expect((await api.get(SWITCHES)).json[0].id).toBe(json.id);
  });

  test('the same fronters are still refused', async () => {
    const { api, member } = await newSystem();
    const members = [(await member()).id];
    await api.post(SWITCHES, { members, timestamp: inSeconds(86_400) });
    expect((await api.post(SWITCHES, { members })).json.code).toBe(40004);
  });
});
