import { describe, expect, test } from 'vitest';
import { useServer } from '../support/server.js';
import { idsOf, rest, said, systemOn, TIME } from './helpers.js';

const server = useServer();
const newSystem = (input?: object) => systemOn(server, '/v1', input);

describe('systems', () => {
  test('a patch returns the new state, and strangers get no settings', async () => {
    const { id, api, anyone } = await newSystem({ description: 'Kept' });
    const fields = {
      name: 'Orchard',
      tag: 'x'.repeat(79),
      avatar_url: 'http://127.0.0.1/a',
      tz: 'CEST',
    };
    const { json } = await api.patch('/s', { ...fields, id: '', description_privacy: 'private' });
    expect(json).toEqual({
      ...fields,
      id,
      description: 'Kept',
      created: expect.stringMatching(TIME),
      description_privacy: 'private',
      member_list_privacy: 'public',
      front_privacy: 'public',
      front_history_privacy: 'public',
    });
    expect((await api.get('/s/')).json).toEqual(json);
    expect((await api.patch('/s', {})).json).toEqual(json);
    expect((await anyone.get(`/s/${id}`)).json).toEqual({
      ...json,
      description: null,
      description_privacy: null,
      member_list_privacy: null,
      front_privacy: null,
      front_history_privacy: null,
    });
    expect((await api.patch('/s', { tz: null })).json.tz).toBe('UTC');
  });

  test('a faulty field is a 400 that names it, and the rest is not written', async () => {
    const { api } = await newSystem();
    const faults = {
      name: 'x'.repeat(101),
      tag: 'x'.repeat(80),
      tz: 1,
      avatar_url: '/a',
      front_privacy: 'no',
    };
    for (const [key, value] of Object.entries(faults)) {
      expect(await said(api.patch('/s', { description: 'New', [key]: value }))).toEqual([
        400,
        expect.stringMatching(`^${key} `),
      ]);
    }
    expect((await api.get('/s')).json.description).toBeNull();
  });

  test('a system is found by a user of this server and by an outside account', async () => {
    const { id, owner, anyone } = await newSystem();
    await server.admin.mutate('linkExternalAccount', {
      systemId: id,
      accountId: '466378653216014359',
    });
    expect((await anyone.get(`/a/${owner.id}`)).json.id).toBe(id);
    expect((await anyone.get('/a/466378653216014359')).json.id).toBe(id);
    expect(await said(anyone.get('/a/466378653216014360'))).toEqual([404, 'Account not found.']);
  });

  test('an unknown or malformed id is a 404', async () => {
    const { id, uuid, anyone } = await newSystem();
    const paths = {
      System: [
        '/s/zzzzz',
        '/s/zzzzz/members',
        '/s/zzzzz/fronters',
        '/s/zzzzz/switches',
        `/s/${id.toUpperCase()}`,
        `/s/${uuid}`,
        '/s/%00',
      ],
      Member: ['/m/zzzzz', '/m/%E0'],
      Account: ['/a/abc', `/a/${'9'.repeat(30)}`],
      Message: ['/msg/1', '/msg/-1', `/msg/${'9'.repeat(20)}`],
    };
    for (const [subject, list] of Object.entries(paths)) {
      for (const path of list)
        expect(await said(anyone.get(path))).toEqual([404, `${subject} not found.`]);
    }
  });
});

describe('switches', () => {
  test('a switch is listed at once, with its members in order', async () => {
    const { id, api, anyone, member } = await newSystem();
    const [a, b] = idsOf([await member(), await member({ privacy: { visibility: 'PRIVATE' } })]);
    expect(await said(anyone.get(`/s/${id}/fronters`))).toEqual([
      404,
      'System has no registered switches.',
    ]);
    const lists = [[], [a, b], [b, a]];
    for (const members of lists) {
      expect(await said(api.post('/s/switches', { members, timestamp: 'ignored' }))).toEqual([
        204,
        '',
      ]);
    }
    const history = (await anyone.get(`/s/${id}/switches`)).json;
    expect(history).toEqual(
      lists.toReversed().map((members) => ({ members, timestamp: expect.stringMatching(TIME) })),
    );
    expect((await anyone.get(`/s/${id}/fronters`)).json).toEqual({
      timestamp: history[0].timestamp,
      members: [(await anyone.get(`/m/${b}`)).json, (await anyone.get(`/m/${a}`)).json],
    });
    await api.delete(`/m/${a}`);
    expect((await anyone.get(`/s/${id}/switches`)).json[1].members).toEqual([b]);
    await api.post('/s/switches', { members: [] });
    expect((await anyone.get(`/s/${id}/fronters`)).json.members).toEqual([]);
  });

  test('a faulty member list is a 400 that says why', async () => {
    const [{ id, api, member }, other] = [await newSystem(), await newSystem()];
    const [own, foreign] = idsOf([await member(), await other.member()]);
    await api.post('/s/switches', { members: [own] });
    for (const [members, reason] of [
      [undefined, 'required'],
      [own, 'a list'],
      [[12345], 'a string'],
      [['zzzzz', 'zzzzz'], 'repeat'],
      [[own], 'already the fronters'],
      [[own, foreign], 'members.1 is not'],
      [['zzzzz'], 'members.0 is not'],
    ] as const) {
      expect(await said(api.post('/s/switches', { members }))).toEqual([
        400,
        expect.stringContaining(reason),
      ]);
    }
    expect((await api.get(`/s/${id}/switches`)).json).toHaveLength(1);
  });

  test('the history pages by 100, exact to the microsecond', async () => {
    const { id, anyone, byToken } = await newSystem();
    await server.sql(
      `INSERT INTO "Switch" ("id", "systemId", "timestamp", "memberIds")
       SELECT gen_random_uuid(), $1, 1577836800000000 + n, '{}' FROM generate_series(0, 101) n`,
      [id],
    );
    const timesBefore = async (before: string) =>
      (await anyone.get(`/s/${id}/switches?before=${before}`)).json.map(
        ({ timestamp }: any) => timestamp,
      );
    const page = (await anyone.get(`/s/${id}/switches`)).json;
    expect(page).toHaveLength(100);
    expect(await timesBefore(page[99].timestamp)).toEqual([
      '2020-01-01T00:00:00.000001Z',
      '2020-01-01T00:00:00.000Z',
    ]);
    expect(await timesBefore('2020-01-01T00:00:00Z')).toEqual([]);
    expect(await timesBefore('2020-01-01T02:00:00.000001+02:00')).toHaveLength(1);
    expect((await anyone.get(`/s/${id}/switches?before=soon`)).status).toBe(400);
    expect((await rest(byToken, '/v2').get('/systems/@me/switches?limit=500')).json).toHaveLength(
      100,
    );
  });

  test('the front and its history are refused independently', async () => {
    const { id, api, anyone } = await newSystem({ privacy: { front: 'PRIVATE' } });
    expect(await said(anyone.get(`/s/${id}/fronters`))).toEqual([
      403,
      'Unauthorized to view fronter.',
    ]);
    expect((await anyone.get(`/s/${id}/switches`)).status).toBe(200);
    await api.patch('/s', { front_privacy: null, front_history_privacy: 'private' });
    expect((await anyone.get(`/s/${id}/fronters`)).status).toBe(404);
    expect(await said(anyone.get(`/s/${id}/switches`))).toEqual([
      403,
      'Unauthorized to view front history.',
    ]);
    expect((await api.get(`/s/${id}/switches`)).status).toBe(200);
  });
});

describe('transport', () => {
  test('without a token of a system, protected routes answer an empty 401 and public ones answer', async () => {
    const { id, token } = await newSystem();
    const systemless = (await server.user()).authorization;
    for (const authorization of [undefined, 'wrong', `Bearer ${token}`, systemless]) {
      const api = rest(server.anonymous.with(authorization), '/v1');
      for (const response of [
        api.get('/s'),
        api.patch('/s', '{'),
        api.post('/m', '{'),
        api.post('/s/switches', '{'),
      ]) {
        expect(await said(response)).toEqual([401, '']);
      }
      expect((await api.get(`/s/${id}`)).json).toMatchObject({ id, front_privacy: null });
    }
  });

  test('a session stands for its system', async () => {
    const { id, owner } = await newSystem();
    expect((await rest(owner, '/v1').patch('/s', { name: 'Mine' })).json).toMatchObject({
      id,
      name: 'Mine',
    });
  });

  test('a body must be a JSON object of bounded size', async () => {
    const { api } = await newSystem();
    for (const body of ['{', '[]', 'null', '"a"', ''])
      expect((await api.patch('/s', body)).status).toBe(400);
    expect((await api.patch('/s', '{}', { 'content-type': 'text/plain' })).status).toBe(415);
    expect(
      (await api.patch('/s', '{}', { 'content-type': 'application/json; charset=utf-8' })).status,
    ).toBe(200);
    expect((await api.patch('/s', { padding: 'x'.repeat(2 ** 20) })).status).toBe(413);
  });

  test('errors are plain text that any origin may read', async () => {
    for (const [method, path, status] of [
      ['GET', '/v1/s/zzzzz', 404],
      ['GET', '/v1/nothing', 404],
      ['DELETE', '/v1/s', 405],
    ] as const) {
      const response = await server.anonymous.http(method, path);
      expect(response.status).toBe(status);
      expect(response.headers.get('content-type')).toMatch(/^text\/plain/);
      expect(response.headers.get('access-control-allow-origin')).toBe('*');
    }
    const { status, headers } = await server.anonymous.http('OPTIONS', '/v1/s');
    expect(status).toBe(204);
    expect(headers.get('access-control-allow-headers')).toBe('Content-Type, Authorization');
    expect(headers.get('access-control-allow-methods')).toContain('PATCH');
  });

  test('nothing is served without the version', async () => {
    const { id, byToken } = await newSystem();
    expect((await byToken.http('GET', `/s/${id}`)).status).toBe(404);
  });
});
