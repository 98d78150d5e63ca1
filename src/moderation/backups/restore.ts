// A restore updates what still exists, recreates the rest under new ids, and deletes nothing.
import type { GuildMember, Role } from '../../db/models.js';
import type { Transaction } from '../../events/writer.js';
import type { Context } from '../../graph/context.js';
import { found, invalidField } from '../../graph/errors.js';
import { checkLimit } from '../../graph/limit-errors.js';
import { decodeBase64 } from '../../graph/validation.js';
import { rolesById, type GuildRow } from '../../guilds/loaders.js';
import { orderRoles } from '../../guilds/roles.js';
import { isPresent, sameItems, unique } from '../../lib/collections.js';
import { moderate } from '../access.js';
import { backupById } from '../loaders.js';
import { BACKUP_DOMAIN } from './backups.js';
import { readBackupFile, type BackupFile } from './file.js';
import { restoreChannels } from './restore-channels.js';

/** Returns the present id for each role id in the file. */
async function restoreRoles(
  tx: Transaction,
  guild: GuildRow,
  file: BackupFile,
): Promise<Map<string, string>> {
  const guildId = guild.id;
  const ids = new Map<string, string>();
  const placed: { role: Role; place: number }[] = [];
  for (const { id: fileId, position: place, rules, ...fields } of file.roles) {
    if (fileId === guildId || fileId === file.guild_id) continue;
    const exists = rolesById(guild).has(fileId);
    const role = exists
      ? await tx.prisma.role.update({ where: { id: fileId }, data: fields })
      : await tx.prisma.role.create({
          data: { ...fields, rules, id: tx.newId(), guildId, position: -1 },
        });
    tx.emit({ type: exists ? 'RoleUpdated' : 'RoleCreated', guildId, roleId: role.id });
    ids.set(fileId, role.id);
    placed.push({ role, place });
  }
  for (const role of guild.roles) {
    if (!ids.has(role.id))
      placed.push({ role, place: role.id === guildId ? -Infinity : role.position - 0.5 });
  }
  checkLimit('rolesPerGuild', placed.length);
  await orderRoles(
    tx,
    placed.sort((a, b) => a.place - b.place).map(({ role }) => role),
  );

  if (isPresent(file.everyone_permissions)) {
    await tx.prisma.role.update({
      where: { id: guildId },
      data: { permissions: file.everyone_permissions },
    });
    tx.emit({ type: 'RoleUpdated', guildId, roleId: guildId });
  }
  return ids;
}

async function restoreMembers(
  tx: Transaction,
  present: Map<string, GuildMember>,
  file: BackupFile,
  roleIdOf: Map<string, string>,
): Promise<void> {
  for (const saved of file.members) {
    const member = present.get(saved.id);
    const roleIds = unique(saved.roles.map((id) => roleIdOf.get(id)).filter(isPresent));
    const nickname = saved.nick || null;
    if (!member || (member.nickname === nickname && sameItems(member.roleIds, roleIds))) continue;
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

    const roleIds = await restoreRoles(tx, access.guild, file);
    const channels = await restoreChannels(tx, access, file, {
      roleIds,
      memberIds: new Set(present.keys()),
    });
    await restoreMembers(tx, present, file, roleIds);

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
