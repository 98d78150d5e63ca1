import { beforeAll, describe, expect, test } from 'vitest';
import { send } from '../chat/chat.js';
import type { Client } from '../support/client.js';
import { useServer } from '../support/server.js';
import { createGuild, follow, type TestGuild } from './guild.js';
import { mirror, put, without, type Model } from './mirror.js';

const server = useServer();

const DETAILS = 'name description owner { id }';
const ROLE = 'id name position permissionBits rules';
const MEMBER = 'user { id } nickname roles { id }';
const CHANNEL =
  'id name parent { id } viewerPermissions overwrites { targetId allowBits denyBits }';
const CHANNELS = `channels { ${CHANNEL} }`;
const SETTINGS = 'moderationSettings { prefix autoroleId modlogChannelId }';
const REPORT = 'id type inForce revokeReason';

function guildModel(guildId: string): Model {
  const userId = ({ user }) => user.id;
  return {
    query: `guild(id: "${guildId}") {
      ${DETAILS} ${CHANNELS} ${SETTINGS} roles { ${ROLE} } members { nodes { ${MEMBER} } }
      reports { nodes { ${REPORT} } } invites { code uses } backups { id }
    }`,
    events: `
      ... on GuildUpdated { guild { ${DETAILS} ${CHANNELS} } }
      ... on InvitesUpdated { guild { invites { code uses } } }
      ... on ModerationSettingsUpdated { guild { ${SETTINGS} } }
      ... on BackupsUpdated { guild { backups { id } } }
      ... on RoleCreated { role { ${ROLE} } }
      ... on RoleUpdated { role { ${ROLE} } guild { ${CHANNELS} } }
      ... on RoleDeleted { roleId guild { ${CHANNELS} } }
      ... on GuildMemberJoined { member { ${MEMBER} } }
      ... on GuildMemberUpdated { member { ${MEMBER} } guild { ${CHANNELS} } }
      ... on GuildMemberLeft { userId }
      ... on ChannelCreated { channel { ${CHANNEL} } }
      ... on ChannelUpdated { channel { ${CHANNEL} } }
      ... on ChannelDeleted { channelId }
      ... on ReportCreated { report { ${REPORT} } }
      ... on ReportRevoked { report { ${REPORT} } }`,
    apply({ guild }, event) {
      const { members, reports } = guild;
      Object.assign(guild, event.guild);
      if (event.role) guild.roles = put(guild.roles, event.role);
      if (event.roleId) {
        for (const holder of [guild, ...members.nodes]) {
          holder.roles = without(holder.roles, event.roleId);
        }
      }
      guild.roles.sort((a, b) => a.position - b.position);
      if (event.member) members.nodes = put(members.nodes, event.member, userId);
      members.nodes = members.nodes.filter((member) => userId(member) !== event.userId);
      if (event.channel) guild.channels = put(guild.channels, event.channel);
      guild.channels = without(guild.channels, event.channelId);
      if (event.report) reports.nodes = put(reports.nodes, event.report).reverse();
    },
  };
}

describe('a guild’s earlier state plus its events equals a fresh read after', () => {
  let guild: TestGuild;
  let viewer: Client;
  let other: Client;
  let catchUp: () => Promise<void>;
  const made: Record<string, string> = {};
  const run = (name: string, input: object, selection?: string) =>
    guild.owner.mutate(name, input, selection);
  const inGuild = (name: string, input: object = {}, selection?: string) =>
    run(name, { guildId: guild.id, ...input }, selection);
  const keep = async (name: string, id: Promise<string>) => void (made[name] = await id);

  beforeAll(async () => {
    guild = await createGuild(server);
    const rules = ['+sp.guild.mod.report'];
    viewer = await guild.member(await guild.role({ permissions: ['MANAGE_GUILD'], rules }));
    const feeds = [`guildEvents(guildId: "${guild.id}")`, `viewerEvents(guildId: "${guild.id}")`];
    catchUp = await mirror(viewer, feeds, guildModel(guild.id));
  });

  const changes: Record<string, () => Promise<unknown>> = {
    'editing the guild': () => run('updateGuild', { id: guild.id, name: 'Grove' }),
    'making an invite': async () =>
      (made.code = (await inGuild('createInvite', {}, 'invite { code }')).invite.code),
    'deleting an invite': () => run('deleteInvite', { code: made.code }),
    joining: async () => (other = await guild.member()),
    'a nickname': () => inGuild('setNickname', { userId: other.id, nickname: 'Nick' }),
    'making a role below another': () => keep('role', guild.role({ position: 1 })),
    'moving a role': () => run('updateRole', { id: made.role, position: 2 }),
    'a rule': () => inGuild('applyModerationRule', { rule: '-sp.etc.*', roleIds: [made.role] }),
    'making a category': () => keep('category', guild.channel({ type: 'CATEGORY' })),
    'making a channel': () => keep('channel', guild.channel({ parentId: made.category })),
    'renaming a channel': () => run('updateChannel', { id: made.channel, name: 'talk' }),
    'hiding a channel': () => guild.overwrite(made.channel, guild.id, { deny: ['VIEW_CHANNEL'] }),
    'showing a channel': () => guild.overwrite(made.channel, guild.id, {}),
    'deleting a category': () => run('deleteChannel', { id: made.category }),
    'changing @everyone': () => run('updateRole', { id: guild.id, permissions: ['VIEW_CHANNEL'] }),
    'changing settings': async () => {
      await keep('hidden', guild.privateChannel());
      await guild.configure({ prefix: '!', modlogChannelId: made.hidden, autoroleId: made.role });
    },
    'deleting a hidden channel that a setting names': () =>
      run('deleteChannel', { id: made.hidden }),
    'a role that shows a channel': async () => {
      await guild.privateChannel(made.role);
      await guild.grant(viewer, made.role);
    },
    'a backup': async () =>
      (made.backup = (await inGuild('createGuildBackup', {}, 'backup { id }')).backup.id),
    'revoking a role': () => inGuild('revokeRoles', { userId: viewer.id, roleIds: [made.role] }),
    'granting a role': () => guild.grant(viewer, made.role),
    'deleting a role': () => run('deleteRole', { id: made.role }),
    'deleting a channel': () => run('deleteChannel', { id: made.channel }),
    'a restore': () => inGuild('restoreGuildBackup', { backupId: made.backup }),
    'a mute': () => run('muteUser', guild.against(other)),
    'lifting a mute': () => run('unmuteUser', guild.against(other)),
    'a kick': () => run('kickUser', guild.against(other)),
    'coming back': () => guild.admit(other),
    leaving: () => other.mutate('leaveGuild', { id: guild.id }),
    'a ban': () => run('banUser', guild.against(other)),
    'handing the guild over': () => run('transferGuild', { id: guild.id, ownerId: viewer.id }),
  };
  test.each(Object.keys(changes))('%s', async (name) => {
    await changes[name]();
    await catchUp();
  });
});

test('viewerEvents follows its user into a guild and out of it', async () => {
  const guild = await createGuild(server);
  const [inside, outside] = [await guild.channel(), await server.channel()];
  const user = await server.user();
  const selection = '... on MessageCreated { message { text } } ... on GuildMemberLeft { userId }';
  const events = await follow(user, 'viewerEvents', selection);
  const heard = (text: string) => events.until(({ message }) => message?.text === text);

  await send(guild.owner, inside, 'before');
  await send(guild.owner, outside, 'waiting');
  await heard('waiting');
  await guild.admit(user);
  await send(guild.owner, inside, 'during');
  await heard('during');
  await user.mutate('leaveGuild', { id: guild.id });
  await send(guild.owner, inside, 'after');
  await guild.role();
  await send(guild.owner, outside, 'end');
  const last = await heard('end');
  expect(last.map(({ __typename }) => __typename)).toEqual(['GuildMemberLeft', 'MessageCreated']);
  expect(events.all.flatMap(({ message }) => message?.text ?? [])).toEqual([
    'waiting',
    'during',
    'end',
  ]);
});

test('deleting a guild ends its feeds, tells each member, and leaves nothing to replay', async () => {
  const guild = await createGuild(server);
  const member = await guild.member();
  const after = await member.cursor();
  const ownFeed = await follow(member, `guildEvents(guildId: "${guild.id}")`, '');
  await send(guild.owner, await guild.channel(), 'gone');
  await guild.owner.mutate('reportUser', guild.against(member));
  await ownFeed.until(({ __typename }) => __typename === 'ReportCreated');
  await guild.owner.mutate('deleteGuild', { id: guild.id });
  expect(await ownFeed.ended).toMatchObject([{ extensions: { code: 'NOT_FOUND' } }]);
  const replay = await follow(member, 'viewerEvents', '... on GuildMemberLeft { guildId }', {
    after,
  });
  expect(await replay.next()).toEqual({ __typename: 'GuildMemberLeft', guildId: guild.id });
});

test('a plain member hears nothing of hidden channels, invites or others’ reports', async () => {
  const guild = await createGuild(server);
  const [member, other] = [await guild.member(), await guild.member()];
  const events = await follow(member, `guildEvents(guildId: "${guild.id}")`, '');
  const hidden = await guild.privateChannel();
  await guild.owner.mutate('updateChannel', { id: hidden, topic: 'secret' });
  await guild.owner.mutate('deleteChannel', { id: hidden });
  await guild.owner.mutate('createInvite', { guildId: guild.id });
  await guild.owner.mutate('muteUser', guild.against(other));
  await guild.owner.mutate('updateGuild', { id: guild.id, name: 'End' });
  expect(await events.next()).toEqual({ __typename: 'GuildUpdated' });
});

test('a visitor to the home guild hears when @everyone loses sight of its channels', async () => {
  await server.channel();
  const selection = '... on GuildUpdated { guild { channels { id } } }';
  const events = await follow(server.anonymous, 'viewerEvents', selection);
  await server.admin.mutate('updateRole', { id: server.homeGuildId, permissions: [] });
  expect(await events.next()).toEqual({ __typename: 'GuildUpdated', guild: { channels: [] } });
});
