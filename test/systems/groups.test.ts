import { expect, test } from 'vitest';
import { useServer } from '../support/server.js';
import { addGroup, addMember, read } from './helpers.js';

const server = useServer();

async function setUp() {
  const { byToken: owner } = await server.system();
  const members: string[] = [];
  for (const name of ['a', 'b', 'c']) members.push(await addMember(owner, name));
  const listed = async (type: string, id: string, field: string) =>
    (await read(owner, type, id, `${field} { nodes { name } }`))[field].nodes
      .map(({ name }: any) => name)
      .join('');
  return {
    owner,
    members,
    membersOf: (id: string) => listed('group', id, 'members'),
    groupsOf: (id: string) => listed('member', id, 'groups'),
  };
}

test('a group is created, patched and deleted, and its members stay', async () => {
  const { owner, members, groupsOf } = await setUp();
  const fields = {
    name: 'Basket',
    displayName: 'B',
    description: 'woven',
    color: '123abc',
    iconUrl: 'https://images.example/i.png',
    bannerUrl: 'https://images.example/b.png',
  };
  const selection = Object.keys(fields).join(' ');
  const id = await addGroup(owner, 'Basket', members, fields);
  const { uuid, ...stored } = await read(owner, 'group', id, `uuid ${selection}`);
  expect(stored).toEqual(fields);

  await owner.mutate('updateGroup', { id: uuid, name: 'Crate', iconUrl: null });
  expect(await read(owner, 'group', uuid, selection)).toEqual({
    ...fields,
    name: 'Crate',
    iconUrl: null,
  });
  expect(await owner.refused('updateGroup', { id, name: ' ' })).toMatchObject({
    field: ['input', 'name'],
  });
  expect(await groupsOf(members[0])).toBe('Crate');

  await owner.mutate('deleteGroup', { id });
  expect(await read(owner, 'group', id, 'id')).toBeNull();
  expect(await groupsOf(members[0])).toBe('');
});

test("a group's members are added, removed and replaced, and repeats do no harm", async () => {
  const {
    owner,
    members: [a, b, c],
    membersOf,
  } = await setUp();
  const groupId = await addGroup(owner, 'x');
  const steps: [string, string[], string][] = [
    ['ADD', [b, a, a], 'ab'],
    ['ADD', [a], 'ab'],
    ['REMOVE', [a, c], 'b'],
    ['REPLACE', [c, a], 'ac'],
    ['REPLACE', [], ''],
  ];
  for (const [change, memberIds, expected] of steps) {
    await owner.mutate('changeGroupMembers', { groupId, change, memberIds });
    expect(await membersOf(groupId)).toBe(expected);
  }
});

test("a member's groups are added, removed and replaced, and other members stay", async () => {
  const {
    owner,
    members: [memberId, b],
    membersOf,
    groupsOf,
  } = await setUp();
  const [x, y] = [await addGroup(owner, 'x', [b]), await addGroup(owner, 'y')];
  const steps: [string, string[], string][] = [
    ['ADD', [x, y], 'xy'],
    ['REMOVE', [y], 'x'],
    ['REPLACE', [y], 'y'],
  ];
  for (const [change, groupIds, expected] of steps) {
    await owner.mutate('changeMemberGroups', { memberId, change, groupIds });
    expect(await groupsOf(memberId)).toBe(expected);
  }
  expect([await membersOf(x), await membersOf(y)]).toEqual(['b', 'a']);
});

test('a faulty reference is named, and nothing changes', async () => {
  const {
    owner,
    members: [a, b],
    membersOf,
  } = await setUp();
  const groupId = await addGroup(owner, 'x', [a]);
  const refusal = await owner.refused('changeGroupMembers', {
    groupId,
    change: 'REPLACE',
    memberIds: [b, 'none'],
  });
  expect(refusal).toMatchObject({
    code: 'NOT_FOUND',
    subject: 'Member',
    field: ['input', 'memberIds', 1],
  });
  expect(await membersOf(groupId)).toBe('a');
});

test('members who are added at the same time all end up in the group', async () => {
  const { owner, members, membersOf } = await setUp();
  const groupId = await addGroup(owner, 'x');
  await Promise.all(
    members.map((id) =>
      owner.mutate('changeGroupMembers', { groupId, change: 'ADD', memberIds: [id] }),
    ),
  );
  expect(await membersOf(groupId)).toBe('abc');
});
