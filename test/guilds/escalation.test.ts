import { expect, test } from 'vitest';
import { useServer } from '../support/server.js';
import { createGuild } from './guild.js';

const server = useServer();
const OUTRANKED = { code: 'FORBIDDEN', reason: 'OUTRANKED' };
const LACKING = { code: 'FORBIDDEN', reason: 'MISSING_PERMISSION' };

/** From the bottom: plain, powerful, banning, the manager's own role, and one above it. */
async function ladder() {
  const guild = await createGuild(server);
  const plain = await guild.role();
  const powerful = await guild.role({ permissions: ['MANAGE_GUILD'] });
  const banning = await guild.role({ rules: ['+sp.guild.mod.ban'] });
  const own = await guild.role({
    permissions: ['MANAGE_ROLES', 'MANAGE_CHANNELS', 'MANAGE_NICKNAMES'],
    rules: ['+sp.guild.config.*', '+sp.guild.mod.kick'],
  });
  const higher = await guild.role();
  const manager = await guild.member(own);
  return { guild, guildId: guild.id, plain, powerful, banning, own, higher, manager };
}

test('a role can be granted only if it is lower and gives nothing that the granter lacks', async () => {
  const { guild, guildId, plain, powerful, banning, own, higher, manager } = await ladder();
  for (const user of [manager, await guild.member()]) {
    const grant = (roleId) => ({ guildId, userId: user.id, roleIds: [roleId] });
    await manager.mutate('grantRoles', grant(plain));
    expect(await manager.refused('grantRoles', grant(own))).toMatchObject(OUTRANKED);
    expect(await manager.refused('grantRoles', grant(higher))).toMatchObject(OUTRANKED);
    expect(await manager.refused('grantRoles', grant(powerful))).toMatchObject(LACKING);
    expect(await manager.refused('grantRoles', grant(banning))).toMatchObject(LACKING);
  }
});

test('the autorole must be a role that its setter could grant', async () => {
  const { guildId, plain, powerful, banning, own, manager } = await ladder();
  const refusal = (autoroleId) =>
    manager.refused('updateModerationSettings', { guildId, autoroleId });
  await manager.mutate('updateModerationSettings', { guildId, autoroleId: plain });
  expect(await refusal(own)).toMatchObject(OUTRANKED);
  expect(await refusal(powerful)).toMatchObject({ field: ['input', 'autoroleId'] });
  expect(await refusal(banning)).toMatchObject(LACKING);
});

test('a rule can allow only domains that its setter may use', async () => {
  const { guildId, plain, own, manager } = await ladder();
  for (const rule of ['+sp.guild.mod.kick', '+sp.guild.config.*', '-sp.guild.mod.ban']) {
    await manager.mutate('applyModerationRule', { guildId, rule, roleIds: [plain] });
  }
  for (const rule of ['+sp.guild.mod.ban', '+sp.guild.mod.*', '+sp.guild.*']) {
    const input = { guildId, rule, roleIds: [own] };
    expect(await manager.refused('applyModerationRule', input)).toMatchObject(LACKING);
  }
});

test('roles are made, changed, moved and deleted only below and within one’s own', async () => {
  const { guildId, plain, own, higher, manager } = await ladder();
  const name = 'New';
  const cases = [
    ['createRole', { guildId, name, position: 5 }, OUTRANKED],
    ['createRole', { guildId, name, permissions: ['ADMINISTRATOR'] }, LACKING],
    ['updateRole', { id: plain, permissions: ['MANAGE_GUILD'] }, LACKING],
    ['updateRole', { id: guildId, permissions: ['ADMINISTRATOR'] }, LACKING],
    ['updateRole', { id: plain, position: 4 }, OUTRANKED],
    ['updateRole', { id: own, position: 5 }, OUTRANKED],
    ['updateRole', { id: higher, position: 1 }, OUTRANKED],
    ['deleteRole', { id: own }, OUTRANKED],
    ['deleteRole', { id: higher }, OUTRANKED],
  ] as const;
  for (const [mutation, input, refusal] of cases) {
    expect(await manager.refused(mutation, input), JSON.stringify(input)).toMatchObject(refusal);
  }
  await manager.mutate('updateRole', { id: plain, position: 3, permissions: ['MANAGE_ROLES'] });
  await manager.mutate('createRole', { guildId, name, position: 4 });
});

test('equals, superiors and the owner keep their roles and nicknames', async () => {
  const { guild, guildId, plain, own, higher, manager } = await ladder();
  const untouchable = [guild.owner, await guild.member(own), await guild.member(higher, plain)];
  for (const { id: userId } of untouchable) {
    const revoking = await manager.refused('revokeRoles', { guildId, userId, roleIds: [plain] });
    const naming = await manager.refused('setNickname', { guildId, userId, nickname: 'x' });
    expect([revoking, naming]).toMatchObject([OUTRANKED, OUTRANKED]);
  }
});

test('an overwrite cannot allow what its setter lacks', async () => {
  const { guild, guildId, manager } = await ladder();
  const channelId = await guild.channel();
  const overwrite = { targetId: manager.id, allow: ['MANAGE_MESSAGES'] };
  const setting = await manager.refused('setPermissionOverwrite', { channelId, ...overwrite });
  const creation = { guildId, name: 'mine', overwrites: [overwrite] };
  expect([setting, await manager.refused('createChannel', creation)]).toMatchObject([
    LACKING,
    LACKING,
  ]);
  await manager.mutate('setPermissionOverwrite', { channelId, ...overwrite, allow: ['SPEAK'] });
});

test('a role that opens a channel is handed out only by those who see the channel', async () => {
  const { guild, guildId, plain, manager } = await ladder();
  const channelId = await guild.privateChannel(plain);
  const attempts = Object.entries({
    grantRoles: { guildId, userId: manager.id, roleIds: [plain] },
    updateModerationSettings: { guildId, autoroleId: plain },
  });
  for (const [name, input] of attempts) {
    expect(await manager.refused(name, input), name).toMatchObject(LACKING);
  }
  await guild.overwrite(channelId, manager.id, { allow: ['VIEW_CHANNEL'] });
  for (const [name, input] of attempts) await manager.mutate(name, input);
});

test.each(['rule', 'overwrite'])(
  'a denial by %s is lifted only by those without it',
  async (kind) => {
    const guild = await createGuild(server);
    const denying = await guild.role({ rules: kind === 'rule' ? ['-sp.guild.mod.ban'] : [] });
    const own = await guild.role({ permissions: ['MANAGE_ROLES'], rules: ['+sp.guild.mod.*'] });
    if (kind === 'overwrite') {
      await guild.overwrite(await guild.channel(), denying, { deny: ['VIEW_CHANNEL'] });
    }
    const manager = await guild.member(denying, own);
    const revoking = { guildId: guild.id, userId: manager.id, roleIds: [denying] };
    expect(await manager.refused('revokeRoles', revoking)).toMatchObject(LACKING);
    expect(await manager.refused('deleteRole', { id: denying })).toMatchObject(LACKING);
    await (await guild.member(own)).mutate('deleteRole', { id: denying });
  },
);

test('moving a role cannot make its rule beat a denial', async () => {
  const guild = await createGuild(server);
  const allowing = await guild.role({ rules: ['+sp.guild.mod.ban'] });
  const denying = await guild.role({ rules: ['-sp.guild.mod.ban'] });
  const own = await guild.role({ permissions: ['MANAGE_ROLES'] });
  const manager = await guild.member(allowing, denying, own);
  expect(await manager.refused('updateRole', { id: allowing, position: 2 })).toMatchObject(LACKING);
  await manager.mutate('updateRole', { id: allowing, name: 'Renamed' });
});

test('an administrator who may not ban cannot make one who may', async () => {
  const guild = await createGuild(server);
  const [lower, plain] = [await guild.role({ permissions: ['ADMINISTRATOR'] }), await guild.role()];
  const own = await guild.role({ permissions: ['ADMINISTRATOR'], rules: ['-sp.guild.mod.ban'] });
  const [admin, friend] = [await guild.member(own), await guild.member(plain)];
  const granting = { guildId: guild.id, userId: friend.id, roleIds: [lower] };
  expect(await admin.refused('grantRoles', granting)).toMatchObject(LACKING);
  const raising = { id: plain, permissions: ['ADMINISTRATOR'] };
  expect(await admin.refused('updateRole', raising)).toMatchObject(LACKING);
});

test('a plain member may manage nothing, and an outsider is told of nothing', async () => {
  const guild = await createGuild(server);
  const guildId = guild.id;
  const [roleId, channelId] = [await guild.role(), await guild.channel()];
  const [member, other] = [await guild.member(), await guild.member()];
  const attempts = {
    updateGuild: { id: guildId, name: 'Mine' },
    transferGuild: { id: guildId, ownerId: member.id },
    deleteGuild: { id: guildId },
    createRole: { guildId, name: 'Mine' },
    updateRole: { id: roleId, name: 'Mine' },
    deleteRole: { id: roleId },
    grantRoles: { guildId, userId: member.id, roleIds: [roleId] },
    revokeRoles: { guildId, userId: other.id, roleIds: [roleId] },
    setNickname: { guildId, userId: other.id },
    createChannel: { guildId, name: 'mine' },
    updateChannel: { id: channelId, name: 'mine' },
    deleteChannel: { id: channelId },
    setPermissionOverwrite: { channelId, targetId: guildId, deny: ['SPEAK'] },
    deleteInvite: { code: guild.code },
    applyModerationRule: { guildId, rule: '+sp.chat.*', roleIds: [roleId] },
    updateModerationSettings: { guildId, prefix: '!' },
    createGuildBackup: { guildId },
    restoreGuildBackup: { guildId, base64: '' },
    ...Object.fromEntries(
      ['report', 'kick', 'ban', 'unban', 'mute', 'unmute'].map((verb) => [
        `${verb}User`,
        guild.against(other),
      ]),
    ),
  };
  for (const [name, input] of Object.entries(attempts)) {
    const refusals = await Promise.all(
      [member, server.admin, server.anonymous].map((actor) => actor.refused(name, input)),
    );
    expect(
      refusals.map(({ code }) => code),
      name,
    ).toEqual(['FORBIDDEN', 'NOT_FOUND', 'UNAUTHENTICATED']);
  }
});
