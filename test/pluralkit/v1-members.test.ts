import { describe, expect, test } from 'vitest';
import { useServer } from '../support/server.js';
import { fill, idsOf, rest, said, systemOn, TIME } from './helpers.js';

const server = useServer();
const newSystem = (input?: object) => systemOn(server, '/v1', input);

const PRIVACY_KEYS = ['privacy', 'visibility'].concat(
  ['name', 'description', 'birthday', 'pronoun', 'pronouns', 'avatar', 'metadata'].map(
    (name) => `${name}_privacy`,
  ),
);
const allPrivacy = (value: string | null) =>
  Object.fromEntries(PRIVACY_KEYS.map((key) => [key, value]));

test('a new member has every key, with privacy settings for its owner only', async () => {
  const { api, anyone } = await newSystem();
  const fields = {
    name: ' Apple ',
    display_name: 'Pip',
    description: 'Crisp',
    pronouns: 'it',
    birthday: '0004-02-29',
    avatar_url: 'http://127.0.0.1/a.png',
    proxy_tags: [{ prefix: '[', suffix: ']' }],
    keep_proxy: true,
  };
  const { status, json } = await api.post('/m/', {
    ...fields,
    color: 'FF7000',
    id: '',
    created: 5,
  });
  expect(status).toBe(200);
  expect(json).toEqual({
    ...fields,
    ...allPrivacy('public'),
    id: expect.stringMatching(/^[a-z]{5}$/),
    color: 'ff7000',
    prefix: '[',
    suffix: ']',
    created: expect.stringMatching(TIME),
  });
  expect((await anyone.get(`/m/${json.id}`)).json).toEqual({ ...json, ...allPrivacy(null) });
});

test('a patch keeps absent keys, clears blank ones, and may change nothing', async () => {
  const { api, member } = await newSystem();
  const { id } = await member({
    description: 'Crisp',
    pronouns: 'it',
    birthday: '0001-01-01',
    keepProxy: true,
    proxyTags: [{ prefix: 'a' }],
  });
  const before = (await api.get(`/m/${id}`)).json;
  expect((await api.patch(`/m/${id}`, { unknown: 1 })).json).toEqual(before);
  const patch = { description: ' ', birthday: '', keep_proxy: null, proxy_tags: null };
  expect((await api.patch(`/m/${id}`, patch)).json).toEqual({
    ...before,
    description: null,
    birthday: null,
    keep_proxy: false,
    proxy_tags: [],
    prefix: null,
  });
});

test('each field takes its longest value', async () => {
  const { api } = await newSystem();
  const half = 'x'.repeat(100);
  const fields = {
    name: '🍎'.repeat(50),
    display_name: half,
    pronouns: half,
    description: 'x'.repeat(1000),
    avatar_url: 'http://127.0.0.1/'.padEnd(256, 'x'),
    proxy_tags: Array(100).fill({ prefix: half, suffix: half }),
  };
  expect((await api.post('/m', fields)).json).toMatchObject(fields);
});

test('a faulty field is a 400 that names it, and nothing is stored', async () => {
  const { id, api } = await newSystem();
  const faults: Record<string, unknown[]> = {
    name: [undefined, null, '', ' ', 5, `${'🍎'.repeat(50)}x`, 'a\0'],
    display_name: ['x'.repeat(101), true],
    description: ['x'.repeat(1001), '\ud800'],
    pronouns: ['x'.repeat(101), []],
    color: ['#ff7000', 'fff', 123456],
    birthday: ['2023-02-29', '1.1.2000'],
    avatar_url: ['a.png', 'ftp://127.0.0.1/a', 'http://127.0.0.1/'.padEnd(257, 'x')],
    keep_proxy: ['true'],
    proxy_tags: [
      { prefix: 'a' },
      [null],
      [{ prefix: 1 }],
      [{ suffix: 'x'.repeat(101) }],
      Array(101).fill({ prefix: 'a' }),
    ],
    prefix: [1, 'x'.repeat(101)],
    visibility: ['PRIVATE', true],
    privacy: ['secret'],
  };
  for (const [key, values] of Object.entries(faults)) {
    for (const value of values) {
      expect(await said(api.post('/m', { name: 'Apple', [key]: value }))).toEqual([
        400,
        expect.stringMatching(`^${key}\\b`),
      ]);
    }
  }
  expect((await api.get(`/s/${id}/members`)).json).toEqual([]);
});

test('prefix and suffix edit the first tag only, and yield to proxy_tags', async () => {
  const { api, member } = await newSystem();
  const { id } = await member();
  const tagsAfter = async (patch: object) => (await api.patch(`/m/${id}`, patch)).json.proxy_tags;
  const second = { prefix: ' ', suffix: null };
  expect(await tagsAfter({ suffix: '-a' })).toEqual([{ prefix: null, suffix: '-a' }]);
  const proxy_tags = [{ prefix: '[', suffix: ']' }, { prefix: '' }, { prefix: ' ', suffix: '' }];
  expect(await tagsAfter({ proxy_tags, prefix: 5 })).toEqual([proxy_tags[0], second]);
  expect(await tagsAfter({ prefix: '<' })).toEqual([{ prefix: '<', suffix: ']' }, second]);
  expect(await tagsAfter({ prefix: null, suffix: '' })).toEqual([second]);
});

describe('writing privacy', () => {
  const onlyName = { ...allPrivacy('public'), name_privacy: 'private' };
  const pronouns = { ...onlyName, pronoun_privacy: 'private', pronouns_privacy: 'private' };

  test.each([
    [
      'privacy sets all seven',
      { privacy: 'private', avatar_privacy: 'public' },
      allPrivacy('private'),
    ],
    ['privacy alone resets all seven', { privacy: 'public' }, allPrivacy('public')],
    ['a member that is sent back keeps its settings', onlyName, onlyName],
    ['a privacy that is no string is ignored', { privacy: {} }, onlyName],
    ['a null privacy is ignored', { privacy: null }, onlyName],
    ['null is public', { name_privacy: null }, allPrivacy('public')],
    ['the empty text is private, under either spelling', { pronouns_privacy: '' }, pronouns],
    ['pronoun_privacy wins', { pronoun_privacy: 'private', pronouns_privacy: 'public' }, pronouns],
  ])('%s', async (_, patch, expected) => {
    const { api, member } = await newSystem();
    const { id } = await member({ privacy: { name: 'PRIVATE' } });
    expect((await api.patch(`/m/${id}`, patch)).json).toMatchObject(expected);
  });
});

test('a write checks the token, the id, the owner and the body, in that order', async () => {
  const [{ api, anyone, member }, other] = [await newSystem(), await newSystem()];
  const [own, foreign] = [await member(), await other.member()];
  for (const method of ['patch', 'delete'] as const) {
    expect(await said(anyone[method]('/m/zzzzz', '{'))).toEqual([401, '']);
    expect(await said(api[method]('/m/zzzzz', '{'))).toEqual([404, 'Member not found.']);
    expect((await api[method](`/m/${foreign.id}`, '{')).status).toBe(401);
  }
  expect((await api.patch(`/m/${own.id}`, { name: null })).status).toBe(400);
  expect(await said(api.delete(`/m/${own.id}`, '{'))).toEqual([200, '']);
  expect(await said(api.get(`/m/${own.id}`))).toEqual([404, 'Member not found.']);
  expect((await api.get(`/m/${foreign.id}`)).status).toBe(200);
});

test('the list is in order of creation, without hidden members, or refused while private', async () => {
  const { id, api, anyone, member } = await newSystem();
  const members = [
    await member({ name: 'C' }),
    await member({ privacy: { visibility: 'PRIVATE' } }),
    await member(),
  ];
  expect(idsOf((await anyone.get(`/s/${id}/members`)).json)).toEqual([
    members[0].id,
    members[2].id,
  ]);
  await api.patch('/s', { member_list_privacy: 'private' });
  expect(await said(anyone.get(`/s/${id}/members`))).toEqual([
    403,
    'Unauthorized to view member list.',
  ]);
  expect(idsOf((await api.get(`/s/${id}/members`)).json)).toEqual(idsOf(members));
  expect((await anyone.get(`/m/${members[1].id}`)).status).toBe(200);
});

test('a system lists its 1000 members at once, and neither version adds another', async () => {
  const { id, api, byToken } = await newSystem();
  await fill(server, 'Member', id, 999);
  expect((await api.post('/m', { name: 'Last' })).status).toBe(200);
  expect((await api.post('/m', { name: 'Over' })).status).toBe(400);
  expect(await rest(byToken, '/v2').post('/members', { name: 'Over' })).toMatchObject({
    status: 400,
    json: { code: 40007 },
  });
  expect((await api.get(`/s/${id}/members`)).json).toHaveLength(1000);
});

test('a PATCH that hides a fetched member hides it again when it is repeated', async () => {
  const { api, member } = await systemOn(server, '/v1');
  const { id } = await member({ privacy: { description: 'PRIVATE' } });
  const body = { ...(await api.get(`/m/${id}`)).json, visibility: 'private' };
  const first = (await api.patch(`/m/${id}`, body)).json;
  expect(first).toMatchObject({ visibility: 'private', description_privacy: 'private' });
  expect((await api.patch(`/m/${id}`, body)).json).toEqual(first);
});
