import { describe, expect, test } from 'vitest';
import { useServer } from '../support/server.js';
import { coded, fill, idsOf, systemOn, TIME, UNKNOWN_UUID } from './helpers.js';

const server = useServer();
const newSystem = (input?: object) => systemOn(server, '/v2', input);

const PROFILE = {
  name: 'Apple',
  display_name: 'Pip',
  description: 'Crisp',
  color: 'aa0000',
  banner: 'https://127.0.0.1/b',
};
const KINDS = [
  {
    kind: 'member',
    other: 'group',
    missing: 20002,
    foreign: 30006,
    otherMissing: 20005,
    otherForeign: 30009,
    settings: ['birthday', 'pronoun', 'avatar', 'proxy'],
    fields: {
      birthday: '0004-02-29',
      pronouns: 'it',
      avatar_url: 'https://127.0.0.1/a',
      webhook_avatar_url: 'https://127.0.0.1/w',
      proxy_tags: [{ prefix: 'x'.repeat(48), suffix: 'y'.repeat(48) }],
      keep_proxy: true,
      tts: true,
    },
    readOnly: { autoproxy_enabled: true, message_count: 0, last_message_timestamp: null },
  },
  {
    kind: 'group',
    other: 'member',
    missing: 20004,
    foreign: 30007,
    otherMissing: 20003,
    otherForeign: 30008,
    settings: ['icon', 'list'],
    fields: { icon: 'https://127.0.0.1/i' },
    readOnly: {},
  },
] as const;

describe.each(KINDS)('a $kind', ({ kind, other, fields, readOnly, settings, ...codes }) => {
  test('is created, found by each reference, changed and deleted', async () => {
    const { id: system, api } = await newSystem();
    const { status, json } = await api.post(`/${kind}s`, {
      ...PROFILE,
      ...fields,
      id: '',
      autoproxy_enabled: false,
      privacy: { visibility: 'private' },
    });
    const open = ['name', 'description', 'banner', 'metadata', ...settings].map((key) => [
      `${key}_privacy`,
      'public',
    ]);
    expect(status).toBe(200);
    expect(json).toEqual({
      ...PROFILE,
      ...fields,
      ...readOnly,
      system,
      id: expect.stringMatching(/^[a-z]{5}$/),
      uuid: expect.any(String),
      created: expect.stringMatching(TIME),
      privacy: { visibility: 'private', ...Object.fromEntries(open) },
    });
    for (const reference of [
      json.id,
      json.uuid,
      `${json.id.slice(0, 2)}-${json.id.slice(2)}`.toUpperCase(),
    ]) {
      expect((await api.get(`/${kind}s/${reference}`)).json).toEqual(json);
    }
    const path = `/${kind}s/${json.uuid}`;
    expect(
      (await api.patch(path, { ...json, description: '', privacy: { visibility: null } })).json,
    ).toEqual({
      ...json,
      description: null,
      privacy: { ...json.privacy, visibility: 'public' },
    });
    expect(await coded(api.patch(path, { id: '', privacy: {} }))).toEqual([400, 0]);
    expect((await api.delete(path)).status).toBe(204);
    expect(await coded(api.get(path))).toEqual([404, codes.missing]);
  });

  test('needs a name and a token', async () => {
    const { api, anyone } = await newSystem();
    for (const name of [undefined, null, ' ']) {
      expect((await api.post(`/${kind}s`, { name })).json).toMatchObject({
        code: 40001,
        errors: { name: [{}] },
      });
    }
    expect(await coded(anyone.post(`/${kind}s`, { name: 'A' }))).toEqual([401, 0]);
  });

  test('is checked for token, existence and owner before the body is read', async () => {
    const [{ api, anyone }, stranger] = [await newSystem(), await newSystem()];
    const { id } = await stranger[kind]();
    const routes: ['get' | 'post' | 'patch' | 'delete', string][] = [
      ['patch', ''],
      ['delete', ''],
      ['post', `/${other}s/add`],
    ];
    if (kind === 'member') routes.push(['get', '/guilds/1'], ['patch', '/guilds/1']);
    for (const [method, tail] of routes) {
      expect(await coded(anyone[method](`/${kind}s/zzzzz${tail}`))).toEqual([401, 0]);
      expect(await coded(api[method](`/${kind}s/zzzzz${tail}`))).toEqual([404, codes.missing]);
      expect(await coded(api[method](`/${kind}s/${id}${tail}`))).toEqual([403, codes.foreign]);
    }
    expect(await coded(api.get(`/${kind}s/zzzzz/${other}s`))).toEqual([404, codes.missing]);
  });

  test(`has ${other}s added, removed and overwritten`, async () => {
    const system = await newSystem();
    const path = `/${kind}s/${(await system[kind]()).id}/${other}s`;
    const [a, b] = [await system[other](), await system[other]()];
    const listAfter = async (verb: string, references: string[]) => {
      expect((await system.api.post(`${path}/${verb}`, references)).status).toBe(204);
      return idsOf((await system.anyone.get(path)).json);
    };
    expect(await listAfter('add', [a.id, a.uuid])).toEqual([a.id]);
    expect(await listAfter('add', [a.id, b.id.toUpperCase()])).toEqual([a.id, b.id]);
    expect(await listAfter('remove', [a.uuid])).toEqual([b.id]);
    expect(await listAfter('overwrite', [a.id])).toEqual([a.id]);
    expect(await listAfter('overwrite', [])).toEqual([]);
  });

  test(`refuses a faulty list of ${other}s whole, naming the reference`, async () => {
    const [system, stranger] = [await newSystem(), await newSystem()];
    const path = `/${kind}s/${(await system[kind]()).id}/${other}s`;
    const [own, foreign] = idsOf([await system[other](), await stranger[other]()]);
    for (const [reference, status, code] of [
      [UNKNOWN_UUID, 404, codes.otherMissing],
      [foreign, 403, codes.otherForeign],
    ] as const) {
      expect(await system.api.post(`${path}/add`, [own, reference])).toMatchObject({
        status,
        json: { code, message: expect.stringContaining(reference) },
      });
    }
    for (const body of [[], {}, [12345], Array(1001).fill(own)]) {
      expect(await coded(system.api.post(`${path}/add`, body))).toEqual([400, 0]);
    }
    expect(await coded(system.api.post(`${path}/remove`, []))).toEqual([400, 0]);
    expect((await system.api.get(path)).json).toEqual([]);
  });
});

test('every faulty field is reported at once, with its lengths', async () => {
  const { api } = await newSystem();
  const { status, json } = await api.post('/members', {
    name: 'x'.repeat(101),
    description: 5,
    pronouns: 'a\0',
    birthday: '2023-02-29',
    avatar_url: 'http://127.0.0.1/a',
    proxy_tags: [{ prefix: 'x'.repeat(49), suffix: 'y'.repeat(48) }],
    privacy: { name_privacy: 'secret' },
  });
  const message = expect.any(String);
  expect(status).toBe(400);
  expect(json).toEqual({
    code: 40001,
    message,
    errors: {
      name: [{ message, max_length: 100, actual_length: 101 }],
      proxy_tags: [{ message, max_length: 96, actual_length: 97 }],
      description: [{ message }],
      pronouns: [{ message }],
      birthday: [{ message }],
      avatar_url: [{ message }],
      name_privacy: [{ message }],
    },
  });
  expect(await coded(api.post('/members', { name: 'A', privacy: 'private' }))).toEqual([
    400, 40001,
  ]);
  expect((await api.get('/systems/@me/members')).json).toEqual([]);
});

test('a webhook avatar that repeats the avatar is stored as null', async () => {
  const { api } = await newSystem();
  const url = 'https://127.0.0.1/a';
  const { json } = await api.post('/members', {
    name: 'A',
    avatar_url: url,
    webhook_avatar_url: url,
  });
  expect(json).toMatchObject({ avatar_url: url, webhook_avatar_url: null });
  expect((await api.patch(`/members/${json.id}`, { webhook_avatar_url: url })).json).toEqual(json);
});

test('each private list has its own code', async () => {
  const { id, api, anyone, member, group } = await newSystem({
    privacy: { memberList: 'PRIVATE', groupList: 'PRIVATE' },
  });
  for (const [path, code] of [
    [`/systems/${id}/members`, 30001],
    [`/systems/${id}/groups`, 30002],
    [`/members/${(await member()).id}/groups`, 30002],
    [`/groups/${(await group({ privacy: { memberList: 'PRIVATE' } })).id}/members`, 30003],
  ] as const) {
    expect(await coded(anyone.get(path))).toEqual([403, code]);
    expect((await api.get(path)).status).toBe(200);
  }
});

test('with_members adds the UUIDs that the caller may see', async () => {
  const { id, api, anyone, member, group } = await newSystem();
  const members = [await member(), await member({ privacy: { visibility: 'PRIVATE' } })];
  for (const privacy of [{}, { memberList: 'PRIVATE' }, { visibility: 'PRIVATE' }]) {
    await api.post(`/groups/${(await group({ privacy })).id}/members/add`, idsOf(members));
  }
  const membersBy = async (caller: typeof api, query: string) =>
    (await caller.get(`/systems/${id}/groups${query}`)).json.map((listed: any) => listed.members);
  expect(await membersBy(anyone, '?with_members=true')).toEqual([[members[0].uuid], []]);
  expect(await membersBy(api, '?with_members=True')).toEqual(
    Array(3).fill(members.map(({ uuid }) => uuid)),
  );
  expect(await membersBy(anyone, '?with_members=false')).toEqual([undefined, undefined]);
  expect(await coded(api.get('/systems/@me/groups?with_members=1'))).toEqual([400, 0]);
});

test('a system holds 250 groups', async () => {
  const { id, api } = await newSystem();
  await fill(server, 'Group', id, 249);
  expect((await api.post('/groups', { name: 'Last' })).status).toBe(200);
  expect(await coded(api.post('/groups', { name: 'Over' }))).toEqual([400, 40008]);
  expect((await api.get('/systems/@me/groups')).json).toHaveLength(250);
});
