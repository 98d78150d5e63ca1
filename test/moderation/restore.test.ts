import { gzipSync } from 'node:zlib';
import { beforeAll, describe, expect, test } from 'vitest';
import { createGuild, homeGuild, type TestGuild } from '../guilds/guild.js';
import { useServer } from '../support/server.js';

const server = useServer();
const pack = (text: string | Buffer) => gzipSync(text).toString('base64');
const fileOf = (content: object) => pack(JSON.stringify({ guild: { name: 'Old' }, ...content }));

function upload(guild: TestGuild, content: object, actor = guild.owner) {
  return actor.mutate('restoreGuildBackup', { guildId: guild.id, base64: fileOf(content) });
}

test('after a private channel and a role are deleted, every member gets the same access back', async () => {
  const guild = await createGuild(server);
  const { owner, id: guildId } = guild;
  const guests = await guild.role({ name: 'Guests' });
  const rules = ['+sp.guild.mod.*'];
  const staff = await guild.role({ name: 'Staff', permissions: ['MANAGE_MESSAGES'], rules });
  const top = await guild.role({ name: 'Top' });
  const [invited, barred] = [await guild.member(), await guild.member(staff)];
  const members = [
    owner,
    invited,
    barred,
    await guild.member(staff, top),
    await guild.member(guests),
  ];
  await owner.mutate('setNickname', { guildId, userId: invited.id, nickname: 'Guest' });
  const category = await guild.channel({ name: 'Inner', type: 'CATEGORY' });
  const [deleted, kept] = [
    await guild.privateChannel(staff, invited.id),
    await guild.privateChannel(staff),
  ];
  await guild.overwrite(deleted, barred.id, { deny: ['VIEW_CHANNEL'] });
  await guild.overwrite(kept, guests, { allow: ['VIEW_CHANNEL'], deny: ['SEND_MESSAGES'] });
  await owner.mutate('updateChannel', { id: kept, parentId: category });
  const afkChannelId = await guild.channel({ type: 'VOICE' });
  await owner.mutate('updateGuild', { id: guildId, afkChannelId });

  const selection = `afkChannel { name } viewerPermissions roles { name position }
    viewerMember { nickname allowedDomains roles { name } }
    channels { name position parent { name } viewerPermissions }`;
  const accessOfAll = () =>
    Promise.all(
      members.map(async (member) => {
        const view = await guild.read(selection, member);
        view.channels.sort((a, b) => a.position - b.position);
        return view;
      }),
    );
  const before = await accessOfAll();
  expect(before.map(({ channels }) => channels.length)).toEqual([4, 3, 3, 4, 3]);
  const { backup } = await owner.mutate('createGuildBackup', { guildId }, 'backup { id }');

  for (const id of [deleted, category, afkChannelId]) await owner.mutate('deleteChannel', { id });
  await owner.mutate('deleteRole', { id: staff });
  await owner.mutate('updateRole', { id: guildId, permissions: [] });
  await owner.mutate('setNickname', { guildId, userId: invited.id });
  await owner.mutate('restoreGuildBackup', { guildId, backupId: backup.id });
  expect(await accessOfAll()).toEqual(before);
});

describe('a file from shinpuru', () => {
  test('may hold nulls and gaps; new channels start hidden and nothing is deleted', async () => {
    const guild = await createGuild(server);
    const member = await guild.member();
    const existing = await guild.privateChannel(member.id);
    await guild.channel({ name: 'untouched' });
    const channel = { topic: '', parent_id: '', type: 0, permission_overwrites: null };
    await upload(guild, {
      id: '',
      channels: [
        { ...channel, id: '11', name: 'new', position: 7, parent_id: '12' },
        { ...channel, id: '12', name: 'Folder', position: 9, type: 4 },
        { ...channel, id: existing, name: 'renamed' },
      ],
      roles: [
        { id: '21', name: 'High', position: 40, permissions: 2 ** 40 + 2048 },
        { id: '22', name: 'Low', position: 3, permissions: 0 },
      ],
      members: [
        { id: member.id, nick: 'Nick', roles: ['21', '99'] },
        { id: guild.owner.id, nick: '', roles: null },
        { id: '31', nick: 'Gone', roles: ['22'] },
      ],
    });
    const selection = 'name memberCount roles { name } channels { name parent { name } }';
    expect(await guild.read(selection)).toEqual({
      name: 'Old',
      memberCount: 2,
      roles: [{ name: '@everyone' }, { name: 'Low' }, { name: 'High' }],
      channels: [
        { name: 'renamed', parent: null },
        { name: 'untouched', parent: null },
        { name: 'Folder', parent: null },
        { name: 'new', parent: { name: 'Folder' } },
      ],
    });
    const own = 'channels { name } viewerMember { nickname roles { permissions } }';
    expect(await guild.read(own, member)).toEqual({
      channels: [{ name: 'renamed' }, { name: 'untouched' }],
      viewerMember: { nickname: 'Nick', roles: [{ permissions: ['SEND_MESSAGES'] }] },
    });
    await upload(guild, { channels: null, roles: null, members: null });
  });

  test('gives @everyone the denials of an unknown role, never its allowances', async () => {
    const guild = await createGuild(server);
    const permission_overwrites = [{ id: '99', type: 'role', allow: 8192, deny: 2048 }];
    await upload(guild, { channels: [{ id: '1', name: 'a', type: 0, permission_overwrites }] });
    expect((await guild.read('channels { overwrites { targetId allow deny } }')).channels).toEqual([
      { overwrites: [{ targetId: guild.id, allow: [], deny: ['SEND_MESSAGES'] }] },
    ]);
  });

  test('gets plain, unique channel names in the home guild', async () => {
    const home = await homeGuild(server);
    await home.channel({ name: 'a_b' });
    await upload(home, { channels: ['1', '2'].map((id) => ({ id, name: 'a b', type: 0 })) });
    const { channels } = await home.read('channels { name }');
    expect(channels.map(({ name }) => name)).toEqual(['a_b', 'a_b-2', 'a_b-3']);
  });
});

test('a restore needs ADMINISTRATOR, and cannot raise the restorer or lower their betters', async () => {
  const guild = await createGuild(server);
  const keepers = await guild.role({ name: 'Keepers', rules: ['+sp.guild.admin.backup'] });
  const admins = await guild.role({ name: 'Admins', permissions: ['ADMINISTRATOR'] });
  const elders = await guild.role({ name: 'Elders' });
  const [keeper, admin, elder] = [
    await guild.member(keepers),
    await guild.member(admins),
    await guild.member(elders),
  ];
  const input = { guildId: guild.id, base64: fileOf({}) };
  expect((await keeper.refused('restoreGuildBackup', input)).reason).toBe('MISSING_PERMISSION');

  const roles = [
    { id: elders, name: 'Fallen', position: 1, permissions: 0 },
    { id: '1', name: 'Throne', position: 99, permissions: 8 },
  ];
  const members = [
    { id: admin.id, roles: ['1', elders] },
    { id: keeper.id, roles: [elders] },
    { id: elder.id, roles: [] },
    { id: guild.owner.id, roles: ['1'] },
  ];
  await upload(guild, { roles, members }, admin);
  const names = (holder) => holder.roles.map(({ name }) => name).join(' ');
  const state = await guild.read('roles { name } members { nodes { roles { name } } }');
  expect(names(state)).toBe('@everyone Keepers Throne Admins Elders');
  expect(state.members.nodes.map(names)).toEqual(['', '', 'Throne Admins', 'Elders']);
});

describe('a bad file is refused and changes nothing', () => {
  let guild: TestGuild;
  beforeAll(async () => {
    guild = await createGuild(server);
    await guild.owner.mutate('updateGuild', { id: guild.id, name: 'Kept' });
  });
  const role = { id: '1', name: 'Role', permissions: 0 };
  const manyRoles = Array.from({ length: 250 }, (_, id) => ({ ...role, id: String(id) }));

  test.each<[string, () => string | undefined, string]>([
    ['no source', () => undefined, 'must be given'],
    ['not base64', () => '!!', 'must be base64'],
    ['not JSON', () => pack('hello'), 'is not a backup file'],
    ['cut short', () => fileOf({}).slice(0, 24), 'is not a backup file'],
    ['not an object', () => pack('null'), 'must not be null'],
    ['too large unpacked', () => pack(Buffer.alloc(33 * 2 ** 20)), 'importBytes'],
    ['U+0000', () => fileOf({ guild: { name: 'a\0' } }), 'guild.name'],
    ['a repeated id', () => fileOf({ roles: [role, role] }), 'must not repeat an id'],
    ['a forged rule', () => fileOf({ roles: [{ ...role, rules: ['+sp.*'] }] }), 'rules.0'],
    ['a private chat', () => fileOf({ channels: [{ id: '1', name: 'a', type: 1 }] }), '0.type'],
    ['too many roles', () => fileOf({ roles: manyRoles }), 'rolesPerGuild'],
  ])('%s', async (_, source, cause) => {
    const input = { guildId: guild.id, base64: source() };
    expect((await guild.owner.refused('restoreGuildBackup', input)).message).toContain(cause);
    expect(await guild.read('name roles { id }')).toEqual({
      name: 'Kept',
      roles: [{ id: guild.id }],
    });
  });
});
