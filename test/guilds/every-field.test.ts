import { readFileSync } from 'node:fs';
import { buildSchema, getNamedType, isLeafType, isRequiredArgument } from 'graphql';
import { expect, test } from 'vitest';
import { PNG } from '../chat/chat.js';
import { useServer } from '../support/server.js';
import { createGuild } from './guild.js';

const server = useServer();
const schema = buildSchema(readFileSync('schema.graphql', 'utf8'));

/** Every field that needs no argument, down to `depth`. */
function everyField(type: any, depth: number): string {
  const fields = Object.values<any>((getNamedType(type) as any).getFields());
  const selections = fields
    .filter(({ args }) => !args.some(isRequiredArgument))
    .map(({ name, type: inner }) => {
      if (isLeafType(getNamedType(inner))) return name;
      const cost = getNamedType(inner)!.name.endsWith('Connection') ? 0 : 1;
      return depth > 0 ? `${name} { ${everyField(inner, depth - cost)} }` : '';
    });
  return `__typename ${selections.join(' ')}`;
}

test('every query and mutation of chat, guilds and moderation answers all its fields', async () => {
  const { admin } = server;
  const guild = await createGuild(server, admin);
  const guildId = guild.id;
  const [user, other] = [await server.user(), await guild.member()];
  const target = guild.against(user);
  async function run(name: string, input: object, actor = admin) {
    const { type } = schema.getMutationType()!.getFields()[name];
    const payload = await actor.mutate(name, input, everyField(type, 2));
    expect(payload, name).not.toBeNull();
    return payload;
  }
  async function query(name: string, args: string) {
    const { type } = schema.getQueryType()!.getFields()[name];
    const data = await admin.data(`{ ${name}${args && `(${args})`} { ${everyField(type, 1)} } }`);
    expect(data[name], name).not.toBeNull();
  }

  await run('updateGuild', { id: guildId, description: 'Ours' });
  const { invite } = await run('createInvite', { guildId, maxUses: 5, durationSeconds: 600 });
  await run('joinGuild', { code: invite.code }, user);
  const { role } = await run('createRole', { guildId, name: 'Helpers' });
  await run('updateRole', { id: role.id, color: 255 });
  await run('applyModerationRule', { guildId, rule: '+sp.guild.mod.*', roleIds: [role.id] });
  await run('grantRoles', { guildId, userId: user.id, roleIds: [role.id] });
  await run('setNickname', { guildId, userId: user.id, nickname: 'Nick' });
  const channelId = (await run('createChannel', { guildId, name: 'talk' })).channel.id;
  await run('updateChannel', { id: channelId, topic: 'Anything' });
  await run('setPermissionOverwrite', { channelId, targetId: role.id, deny: ['SPEAK'] });
  await run('updateModerationSettings', {
    guildId,
    modlogChannelId: channelId,
    leaveChannelId: channelId,
    leaveText: 'Bye, [ment]',
    backupsEnabled: true,
  });

  await admin.mutate('createSystem', {});
  const { member } = await admin.mutate('createMember', { name: 'Apple' }, 'member { id }');
  const text = `hello <@${admin.id}>`;
  const { id } = (await run('sendMessage', { channelId, text, idempotencyKey: 'k' })).message;
  await run('updateMessage', { id, text: `${text} again` });
  await run('setMessageMember', { id, memberId: member.id });
  await run('createEmote', { shortcode: 'wave', imageUrl: '/wave.png' });
  await run('addReaction', { messageId: id, emoji: ':wave:' });
  await run('pinMessage', { id });
  await run('markChannelRead', { channelId });
  const image = { fileName: 'dot.png', contentType: 'image/png', base64: PNG };
  const { upload } = await run('uploadImage', image);
  const outside = { id: '466378653216014359', senderId: '1', channelId: '2', memberId: member.id };
  await run('recordExternalMessage', outside);

  const { report } = await run('reportUser', target);
  await run('muteUser', { ...target, durationSeconds: 60 });
  const { backup } = await run('createGuildBackup', { guildId });
  await run('setBotPresence', { status: 'DND', activity: 'Counting' });
  await run('setWelcomeInvite', { guildId, message: 'Come in' });

  await query('guild', `id: "${guildId}"`);
  await query('channel', `id: "${channelId}"`);
  await query('message', `id: "${id}"`);
  await query('proxiedMessage', `id: "${id}"`);
  await query('proxiedMessage', `id: "${outside.id}"`);
  await query('searchMessages', 'query: "hello"');
  await query('invite', `code: "${invite.code}"`);
  await query('report', `id: "${report.id}"`);
  await query('emote', 'shortcode: "wave"');
  await query('upload', `id: "${upload.id}"`);
  await query('user', `id: "${admin.id}"`);
  for (const name of ['emotes', 'server', 'viewer']) await query(name, '');
  expect(
    await guild.read(`member(userId: "${user.id}") { isMuted } backup(id: "${backup.id}") { id }`),
  ).toEqual({ member: { isMuted: true }, backup: { id: backup.id } });

  await run('unmuteUser', target);
  await run('revokeReport', { id: report.id });
  await run('revokeRoles', { guildId, userId: user.id, roleIds: [role.id] });
  await run('kickUser', target);
  await run('banUser', target);
  await run('unbanUser', target);
  await run('removeReaction', { messageId: id, emoji: ':wave:' });
  await run('unpinMessage', { id });
  await run('deleteMessage', { id });
  await run('deleteEmote', { shortcode: 'wave' });
  await run('deleteInvite', { code: invite.code });
  await run('deleteRole', { id: role.id });
  await run('deleteChannel', { id: channelId });
  await run('restoreGuildBackup', { guildId, backupId: backup.id });
  await run('transferGuild', { id: guildId, ownerId: other.id });
  await run('leaveGuild', { id: guildId });
  await run('deleteGuild', { id: guildId }, other);
});
