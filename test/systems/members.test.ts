import { beforeAll, describe, expect, test } from 'vitest';
import type { Client } from '../support/client.js';
import { useOwnServer } from '../support/server.js';
import { addGroup, addMember, addSwitch, privately, read } from './helpers.js';

const server = useOwnServer();

const APPLE = {
  name: 'Apple',
  displayName: 'A',
  description: 'crisp\nand red',
  pronouns: 'she',
  color: '00ff00',
  birthday: '0004-02-29',
  avatarUrl: 'https://images.example/a.png',
  proxyAvatarUrl: 'https://images.example/p.png',
  bannerUrl: 'https://images.example/b.png',
  proxyTags: [
    { prefix: 'a: ', suffix: null },
    { prefix: '[', suffix: ']' },
  ],
  keepProxy: true,
  tts: true,
  autoproxyEnabled: false,
};
const FIELDS = Object.keys(APPLE).join(' ').replace('proxyTags', 'proxyTags { prefix suffix }');

describe('a member', () => {
  let owner: Client;
  beforeAll(async () => void (owner = (await server.system()).byToken));

  test('keeps each field, and is found by id and UUID', async () => {
    const { member } = await owner.mutate('createMember', APPLE, 'member { id uuid }');
    for (const reference of [member.id, member.id.toUpperCase(), member.uuid]) {
      expect(await read(owner, 'member', reference, FIELDS)).toEqual(APPLE);
    }
  });

  test('keeps absent fields in an update, and clears null and blank ones', async () => {
    const id = await addMember(owner, 'Apple', APPLE);
    await read(owner, 'member', id, 'name');
    await owner.mutate('updateMember', {
      id,
      displayName: null,
      birthday: '',
      pronouns: ' ',
      keepProxy: false,
    });
    expect(await read(owner, 'member', id, FIELDS)).toEqual({
      ...APPLE,
      displayName: null,
      birthday: null,
      pronouns: null,
      keepProxy: false,
    });
  });

  test.each([
    ['name', null],
    ['name', '  '],
    ['name', '😀'.repeat(51)],
    ['description', 'x'.repeat(1001)],
    ['birthday', '2023-02-29'],
    ['color', 'red'],
    ['avatarUrl', '/relative.png'],
    ['keepProxy', null],
    ['proxyTags', Array(101).fill({ prefix: 'x' })],
  ])('refuses a bad %s (%#)', async (field, value) => {
    const id = await addMember(owner, 'Apple', APPLE);
    const refusal = await owner.refused('updateMember', { id, pronouns: 'new', [field]: value });
    expect(refusal).toMatchObject({ code: 'BAD_USER_INPUT', field: ['input', field] });
    expect(await read(owner, 'member', id, FIELDS)).toEqual(APPLE);
  });

  const [first, second] = APPLE.proxyTags;
  test.each([
    [
      'replaces the list, without empty tags',
      { proxyTags: [{ prefix: '', suffix: ' ' }, { prefix: '' }] },
      [{ prefix: null, suffix: ' ' }],
    ],
    [
      'patches the first tag alone',
      { firstProxyTag: { suffix: '!' } },
      [{ ...first, suffix: '!' }, second],
    ],
    ['drops an emptied first tag', { firstProxyTag: { prefix: null } }, [second]],
    ['prefers the list to the first tag', { proxyTags: [], firstProxyTag: { prefix: 'x' } }, []],
  ])("'s tag update %s", async (_, patch, proxyTags) => {
    const id = await addMember(owner, 'Apple', APPLE);
    const { member } = await owner.mutate(
      'updateMember',
      { id, ...patch },
      'member { proxyTags { prefix suffix } }',
    );
    expect(member).toEqual({ proxyTags });
  });

  test('leaves its switches and groups when deleted, which remain', async () => {
    const [id, other] = [await addMember(owner, 'Apple'), await addMember(owner, 'Pear')];
    const groupId = await addGroup(owner, 'Basket', [id, other]);
    const [alone, together] = [await addSwitch(owner, [id]), await addSwitch(owner, [id, other])];
    await owner.mutate('deleteMember', { id });
    expect(await read(owner, 'member', id, 'id')).toBeNull();
    expect(await read(owner, 'switch', alone, 'members { id }')).toEqual({ members: [] });
    expect(await read(owner, 'switch', together, 'members { id }')).toEqual({
      members: [{ id: other }],
    });
    expect(await read(owner, 'group', groupId, 'members { totalCount }')).toEqual({
      members: { totalCount: 1 },
    });
    expect(await owner.refused('logSwitch', { memberIds: [other] })).toMatchObject({
      reason: 'SAME_FRONTERS',
    });
    expect(await owner.refused('deleteMember', { id })).toMatchObject({ code: 'NOT_FOUND' });
  });
});

test('editing many members changes all of them or none', async () => {
  const { id: systemId, owner } = await server.system();
  const [apple, pear] = [await addMember(owner, 'Apple'), await addMember(owner, 'Pear')];
  const foreign = await addMember((await server.system()).owner, 'Plum');
  const names = async () =>
    (await read(owner, 'system', systemId, 'members { nodes { name } }')).members.nodes;
  const withSecond = (patch: object) => ({ members: [{ id: pear, name: 'Quince' }, patch] });

  const cursor = await owner.cursor();
  const faults: [object, object][] = [
    [{ id: apple, color: 'x' }, { field: ['input', 'members', 1, 'color'] }],
    [{ id: 'none' }, { code: 'NOT_FOUND', field: ['input', 'members', 1, 'id'] }],
    [{ id: foreign }, { reason: 'NOT_YOURS' }],
    [{ id: pear.toUpperCase() }, { reason: 'REPEATED_MEMBER' }],
  ];
  for (const [patch, refusal] of faults)
    expect(await owner.refused('updateMembers', withSecond(patch))).toMatchObject(refusal);

  // The database refuses the second row after the first is written.
  await server.sql(`CREATE UNIQUE INDEX one_quince ON "Member" ("name") WHERE "name" = 'Quince'`);
  expect(
    await owner.refused('updateMembers', withSecond({ id: apple, name: 'Quince' })),
  ).toMatchObject({ code: 'CONFLICT' });
  server.services.store.onGap();
  expect(await names()).toEqual([{ name: 'Apple' }, { name: 'Pear' }]);
  expect(await owner.cursor()).toBe(cursor);

  const { members } = await owner.mutate(
    'updateMembers',
    withSecond({ id: apple, name: 'Fig' }),
    'members { name }',
  );
  expect(members).toEqual([{ name: 'Quince' }, { name: 'Fig' }]);
  expect(await names()).toEqual(members.toReversed());
});

describe('the member list', () => {
  const NAMES = ['pear', 'Apple 10', 'Élan', 'apple 9', '100%', 'Zebra'];
  async function setUp() {
    const { id, owner } = await server.system();
    const ids: string[] = [];
    for (const name of NAMES)
      ids.push(await addMember(owner, name, name === 'Élan' ? privately('metadata') : {}));
    const page = async (client: Client, args: string) => {
      const selection = `members(${args}) { totalCount nodes { name } pageInfo { endCursor hasNextPage hasPreviousPage } }`;
      const { nodes, totalCount, pageInfo } = (await read(client, 'system', id, selection)).members;
      return { names: nodes.map(({ name }: any) => name), totalCount, ...pageInfo };
    };
    return { id, owner, ids, page };
  }

  test('pages through each order in both directions, without gap or repeat', async () => {
    const { owner, page } = await setUp();
    const orders: [Client, string, string[]][] = [
      [owner, 'CREATED', NAMES],
      [owner, 'NAME', ['100%', 'apple 9', 'Apple 10', 'Élan', 'pear', 'Zebra']],
      [server.anonymous, 'CREATED', [...NAMES.filter((name) => name !== 'Élan'), 'Élan']],
    ];
    for (const [client, order, names] of orders) {
      for (const descending of [false, true]) {
        const args = `first: 4, orderBy: ${order}, descending: ${descending}`;
        const one = await page(client, args);
        const two = await page(client, `${args}, after: "${one.endCursor}"`);
        expect([...one.names, ...two.names]).toEqual(descending ? names.toReversed() : names);
        expect(one).toMatchObject({ totalCount: 6, hasPreviousPage: false, hasNextPage: true });
        expect(two).toMatchObject({ totalCount: 6, hasPreviousPage: true, hasNextPage: false });
      }
    }
  });

  test('searches names and display names as plain text in any case', async () => {
    const { owner, ids, page } = await setUp();
    await owner.mutate('updateMember', { id: ids[5], displayName: 'Pineapple' });
    expect((await page(owner, 'search: "APPLE"')).names).toEqual(['Apple 10', 'apple 9', 'Zebra']);
    expect((await page(owner, 'search: "%"')).names).toEqual(['100%']);
    expect((await page(owner, 'search: "éL"')).names).toEqual(['Élan']);
  });

  test("goes on after a cursor's member is deleted, and refuses bad arguments", async () => {
    const { id, owner, ids, page } = await setUp();
    const { endCursor } = await page(owner, 'first: 2');
    await owner.mutate('deleteMember', { id: ids[1] });
    expect((await page(owner, `after: "${endCursor}"`)).names).toEqual(NAMES.slice(2));
    for (const args of ['first: -1', 'first: 1001', 'after: "nonsense"']) {
      const { errors } = await owner.graphql(
        `{ system(id: "${id}") { members(${args}) { totalCount } } }`,
      );
      expect(errors).toMatchObject([
        { extensions: { code: 'BAD_USER_INPUT', field: [args.split(':')[0]] } },
      ]);
    }
  });
});
