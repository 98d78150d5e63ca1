// A restore updates what still exists, recreates the rest under new ids, and deletes nothing.
import type { GuildMember } from '../../db/models.js';
import type { Transaction } from '../../events/writer.js';
import type { Context } from '../../graph/context.js';
import { found, invalidField } from '../../graph/errors.js';

import { decodeBase64 } from '../../graph/validation.js';
import type { GuildAccess } from '../../guilds/guild-access.js';
import { isPresent, sameItems, unique } from '../../lib/collections.js';
import { moderate } from '../access.js';
import { backupById } from '../loaders.js';
import { BACKUP_DOMAIN } from './backups.js';
import { readBackupFile, type BackupFile } from './file.js';
import { restoreChannels } from './restore-channels.js';
import { restoreRoles } from './restore-roles.js';

/** As by hand, the actor reaches only lower members and lower roles. */
async function restoreMembers(
  tx: Transaction,
  { guild, user, rank }: GuildAccess,
  present: Map<string, GuildMember>,
  file: BackupFile,
  roleIdOf: Map<string, string>,
): Promise<void> {
  const outOfReach = new Set(
    guild.roles.filter(({ position }) => position >= rank).map(({ id }) => id),
  );
  for (const saved of file.members) {
    const member = present.get(saved.id);
    if (!member) continue;
    const kept = member.roleIds.filter((id) => outOfReach.has(id));
    const outranks = kept.length > 0 || member.userId === guild.ownerId;
    if (outranks && member.userId !== user?.id) continue;
    const savedIds = saved.roles.map((id) => roleIdOf.get(id)).filter(isPresent);
    const roleIds = unique([...kept, ...savedIds.filter((id) => !outOfReach.has(id))]);
    const nickname = saved.nick || null;
    if (member.nickname === nickname && sameItems(member.roleIds, roleIds)) continue;
    const key = { guildId: member.guildId, userId: member.userId };
    await tx.prisma.guildMember.update({
      where: { guildId_userId: key },
      data: { nickname, roleIds },
    });
    tx.emit({ type: 'GuildMemberUpdated', ...key });
  }
}

interface RestoreInput {
  guildId: string;
  backupId?: string | null;
  base64?: string | null;
}

async function readSource(
  { rows }: Context,
  { guildId, backupId, base64 }: RestoreInput,
): Promise<BackupFile> {
  const idField = ['input', 'backupId'];
  const fileField = ['input', 'base64'];
  if (isPresent(backupId) === isPresent(base64))
    throw invalidField(idField, 'or base64 must be given, not both');
  if (isPresent(base64)) return readBackupFile(decodeBase64(base64, fileField), fileField);
  const backup = await rows.get(backupById, backupId ?? '');
  return readBackupFile(
    found(backup?.guildId === guildId ? backup.data : null, 'GuildBackup', idField),
    idField,
  );
}

export function restoreBackup(context: Context, input: RestoreInput): Promise<string> {
  const { guildId } = input;
  return moderate(context, guildId, [BACKUP_DOMAIN], async ({ tx, access }) => {
    // It hands out roles.
    access.require('ADMINISTRATOR');
    const file = await readSource(context, input);
    const members = await tx.prisma.guildMember.findMany({ where: { guildId } });
    const present = new Map(members.map((member) => [member.userId, member]));

    const roleIds = await restoreRoles(context, tx, access, file);
    const channels = await restoreChannels(tx, access, file, {
      roleIds,
      memberIds: new Set(present.keys()),
    });
    await restoreMembers(tx, access, present, file, roleIds);

    const afkChannel = channels.get(file.guild.afk_channel_id);
    await tx.prisma.guild.update({
      where: { id: guildId },
      data: {
        name: file.guild.name,
        afkChannelId: afkChannel?.type === 'VOICE' ? afkChannel.id : null,
        afkTimeout: file.guild.afk_timeout,
        verificationLevel: file.guild.verification_level,
        defaultMessageNotifications: file.guild.default_message_notifications,
      },
    });
    tx.emit({ type: 'GuildUpdated', guildId });
    return guildId;
  });
}
