import { describe, expect, test } from 'vitest';
import type { Client } from '../support/client.js';
import { PASSWORD, useOwnServer } from '../support/server.js';
import { addGroup, addMember, addSwitch, privately, read } from '../systems/helpers.js';
import { MEMBER, SETTINGS } from './matrix.js';
import { STRANGERS, useWorld } from './world.js';

const server = useOwnServer({ logLevel: 'trace' });
const world = useWorld(server);

describe.each([
  ['Member', 'members', addMember],
  [
    'Group',
    'groups',
    (owner: Client, name: string, fields?: object) => addGroup(owner, name, [], fields),
  ],
])('a list of %ss', (type, field, add) => {
  async function setUp() {
    const { id, owner } = await server.system();
    const ids = [
      await add(owner, 'Zebra', { displayName: 'Ant' }),
      await add(owner, 'Mole'),
      await add(owner, 'Yak'),
    ];
    const list = async (client: Client, args = 'first: 9') => {
      const selection = `${field}(${args}) { totalCount nodes { id } pageInfo { startCursor endCursor hasNextPage } }`;
      const { nodes, totalCount, pageInfo } = (await read(client, 'system', id, selection))[field];
      return { order: nodes.map((node: any) => ids.indexOf(node.id)), totalCount, ...pageInfo };
    };
    const hide = (index: number, setting: string) =>
      owner.mutate(`update${type}`, { id: ids[index], ...privately(setting) });
    return { owner, list, hide, stranger: server.admin };
  }
  const decode = (cursor: string) => Buffer.from(cursor, 'base64url').toString();

  test('is not searched, sorted or paged by a private name', async () => {
    const { owner, stranger, list, hide } = await setUp();
    const probe = async (client: Client) => {
      const sorted = await list(client, 'orderBy: NAME');
      return {
        found: (await list(client, 'search: "zeb"')).totalCount,
        order: sorted.order,
        cursorsTell: (decode(sorted.startCursor) + decode(sorted.endCursor)).includes('Zebra'),
      };
    };
    const byRealName = { found: 1, order: [1, 2, 0], cursorsTell: true };
    const afterYak = `orderBy: NAME, after: "${(await list(stranger, 'orderBy: NAME, first: 2')).endCursor}"`;
    expect(await probe(stranger)).toEqual(byRealName);
    expect((await list(stranger, afterYak)).order).toEqual([0]);

    await hide(0, 'name');
    expect(await probe(owner)).toEqual(byRealName);
    expect(await probe(stranger)).toEqual({ found: 0, order: [0, 1, 2], cursorsTell: false });
    expect((await list(stranger, afterYak)).order).toEqual([]);
    expect((await list(stranger, 'search: "ant"')).order).toEqual([0]);
  });

  test('is not sorted or paged by a private creation time', async () => {
    const { owner, stranger, list, hide } = await setUp();
    const before = await list(stranger);
    expect(before.order).toEqual([0, 1, 2]);
    expect(decode(before.startCursor)).toMatch(/\d/);

    await hide(0, 'metadata');
    expect((await list(owner)).order).toEqual([0, 1, 2]);
    const now = await list(stranger);
    expect(now.order).toEqual([1, 2, 0]);
    expect(decode(now.endCursor)).not.toMatch(/\d/);
  });

  test('does not count, find or promise a hidden one', async () => {
    const { owner, stranger, list, hide } = await setUp();
    const probe = async (client: Client) => {
      const { totalCount, hasNextPage } = await list(client, 'first: 2');
      return [totalCount, hasNextPage, (await list(client, 'search: "yak"')).totalCount];
    };
    expect(await probe(stranger)).toEqual([3, true, 1]);
    await hide(2, 'visibility');
    expect(await probe(owner)).toEqual([3, true, 1]);
    expect(await probe(stranger)).toEqual([2, false, 0]);
  });
});

test('a private name without a display name is shown', async () => {
  const { owner } = await server.system();
  const id = await addMember(owner, 'Apple', privately('name'));
  expect(await read(server.anonymous, 'member', id, 'name')).toEqual({ name: 'Apple' });
});

test('a message keeps the name and avatar it was sent under, whatever is private', async () => {
  await world.hide(SETTINGS);
  expect(await read(server.anonymous, 'message', world.messageId, 'displayName avatarUrl')).toEqual(
    {
      displayName: MEMBER.displayName,
      avatarUrl: MEMBER.proxyAvatarUrl,
    },
  );
});

test('a proxied message in a closed channel is found only by its readers and its system', async () => {
  const { owner, byToken } = await server.system();
  const memberId = await addMember(owner, 'Apple');
  const { guild } = await owner.mutate('createGuild', { name: 'Closed' }, 'guild { id }');
  const { channel } = await owner.mutate(
    'createChannel',
    { guildId: guild.id, name: 'talk' },
    'channel { id }',
  );
  const { message } = await owner.mutate(
    'sendMessage',
    { channelId: channel.id, text: 'hi', memberId },
    'message { id }',
  );
  const lookUp = (client: Client) => read(client, 'proxiedMessage', message.id, 'member { id }');
  for (const client of [owner, byToken])
    expect(await lookUp(client)).toEqual({ member: { id: memberId } });
  for (const viewer of STRANGERS) expect(await lookUp(world.clients[viewer]), viewer).toBeNull();
});

test("a stranger's writes are refused in words that hold nothing private", async () => {
  await world.hide(SETTINGS);
  const { Member: memberId, Group: groupId } = world.ids;
  const stranger = world.clients['stranger by system token'];
  const ownGroup = await addGroup(stranger, 'Own');
  const attempts: [string, object, string][] = [
    ['updateMember', { id: memberId, name: '' }, 'FORBIDDEN'],
    ['updateMembers', { members: [{ id: memberId }] }, 'FORBIDDEN'],
    ['deleteMember', { id: memberId }, 'FORBIDDEN'],
    ['updateGroup', { id: groupId }, 'FORBIDDEN'],
    ['deleteGroup', { id: groupId }, 'FORBIDDEN'],
    ['changeGroupMembers', { groupId, change: 'REPLACE', memberIds: [] }, 'FORBIDDEN'],
    [
      'changeGroupMembers',
      { groupId: ownGroup, change: 'ADD', memberIds: [memberId] },
      'FORBIDDEN',
    ],
    ['changeMemberGroups', { memberId, change: 'REPLACE', groupIds: [] }, 'FORBIDDEN'],
    ['updateMemberGuildSettings', { memberId, guildId: '1' }, 'FORBIDDEN'],
    ['updateAutoproxy', { memberId, guildId: '1', mode: 'MEMBER' }, 'FORBIDDEN'],
    ['logSwitch', { memberIds: [memberId] }, 'NOT_FOUND'],
  ];
  for (const [name, input, code] of attempts) {
    const refusal = await stranger.refused(name, input);
    expect(refusal.code, name).toBe(code);
    expect(JSON.stringify(refusal)).not.toMatch(/secret|apple|basket/i);
  }
});

test("another system's switch is refused exactly like a missing one", async () => {
  const stranger = world.clients['stranger by system token'];
  for (const name of ['updateSwitch', 'deleteSwitch']) {
    const own = await addSwitch(
      stranger,
      [],
      name === 'updateSwitch' ? '2001-01-01T00:00Z' : '2000-01-01T00:00Z',
    );
    await stranger.mutate(name, { id: own });
    const missing = await stranger.refused(name, { id: crypto.randomUUID() });
    expect(missing.code).toBe('NOT_FOUND');
    expect(await stranger.refused(name, { id: world.switchId })).toEqual(missing);
  }
});

test('the most detailed log holds no credential and no private text', async () => {
  await world.owner.refused('updateMember', { id: world.ids.Member, birthday: 'secret day' });
  await server.anonymous.refused('login', { username: 'admin', password: 'secret guess' });
  const log = JSON.stringify(server.logs);
  expect(log).toContain('"request"');
  expect(log).not.toMatch(/secret/i);
  expect(log).not.toContain(PASSWORD);
  for (const { authorization } of Object.values(world.clients)) {
    if (authorization) expect(log).not.toContain(authorization.replace('Bearer ', ''));
  }
});
