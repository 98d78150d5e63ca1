// Joining and leaving, with what the guild's settings add to them. Callers hold the guild's lock.
import { postAsBot } from '../chat/insert-messages.js';
import { mentionedUsers } from '../chat/mentions.js';
import type { User } from '../db/models.js';
import type { Rows } from '../events/rows.js';
import type { Transaction } from '../events/writer.js';
import { write, type Context } from '../graph/context.js';
import { conflict, forbidden, found, notFound } from '../graph/errors.js';
import { locks } from '../graph/locks.js';
import { writeGuild } from '../guilds/access.js';
import { accessOf } from '../guilds/guild-access.js';
import { checkRoomForGuild } from '../guilds/guilds.js';
import { loadLiveInvite } from '../guilds/invites.js';
import { channelsById, type GuildRow } from '../guilds/loaders.js';
import { dropOverwritesOf } from '../guilds/overwrites.js';
import { loadSettings } from './settings.js';

async function announce(
  tx: Transaction,
  rows: Rows,
  guild: GuildRow,
  user: User,
  [channelId, template]: [string | null, string | null],
): Promise<void> {
  const channel = channelsById(guild).get(channelId ?? '');
  if (!channel || template === null) return;
  const fill = (username: string): string =>
    template.replace(/\[(user|ment)\]/g, (_, part) =>
      part === 'user' ? username : `<@${user.id}>`,
    );
  // A username of digits could otherwise complete a mention. The new user is not committed yet.
  await postAsBot(tx, rows, channel, fill(user.username), await mentionedUsers(tx.rows, fill('_')));
}

export async function addMember(
  tx: Transaction,
  rows: Rows,
  guild: GuildRow,
  user: User,
): Promise<void> {
  const { autoroleId, joinChannelId, joinText } = await loadSettings(rows, guild);
  await tx.prisma.guildMember.create({
    data: {
      guildId: guild.id,
      userId: user.id,
      joinedAt: tx.now,
      roleIds: autoroleId === null ? [] : [autoroleId],
    },
  });
  tx.emit({ type: 'GuildMemberJoined', guildId: guild.id, userId: user.id });
  await announce(tx, rows, guild, user, [joinChannelId, joinText]);
}

export async function removeMember(
  tx: Transaction,
  rows: Rows,
  guild: GuildRow,
  user: User,
): Promise<void> {
  const { leaveChannelId, leaveText } = await loadSettings(rows, guild);
  const key = { guildId: guild.id, userId: user.id };
  await tx.prisma.guildMember.delete({ where: { guildId_userId: key } });
  tx.emit({ type: 'GuildMemberLeft', ...key });
  await dropOverwritesOf(tx, guild, user.id);
  await announce(tx, rows, guild, user, [leaveChannelId, leaveText]);
}

export async function joinGuild(context: Context, code: string): Promise<string> {
  const { rows } = context;
  const field = ['input', 'code'];
  const { id: userId } = context.viewer.requireUser();
  const { guildId } = found(await loadLiveInvite(rows, code), 'Invite', field);
  return write(context, [locks.guild(guildId), locks.user(userId)], async (tx) => {
    const user = context.viewer.requireUser();
    found(await loadLiveInvite(rows, code), 'Invite', field);
    const access = found(await accessOf(rows, guildId, user), 'Invite', field);
    if (access.member) return guildId;
    if (access.isUnder('BAN')) throw forbidden('BANNED', 'You are banned from this guild.');
    await checkRoomForGuild(tx, userId);
    await tx.prisma.invite.update({ where: { code }, data: { uses: { increment: 1 } } });
    tx.emit({ type: 'InvitesUpdated', guildId });
    await addMember(tx, rows, access.guild, user);
    return guildId;
  });
}

export function leaveGuild(context: Context, guildId: string): Promise<string> {
  return writeGuild(context, guildId, async ({ tx, access, actor }) => {
    if (!access.member) throw notFound('Guild');
    if (access.isOwner)
      throw conflict('STILL_NEEDED', 'The owner must hand the guild over or delete it.');
    await removeMember(tx, context.rows, access.guild, actor);
    return guildId;
  });
}
