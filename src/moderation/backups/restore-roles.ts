import type { Role } from '../../db/models.js';
import type { Transaction } from '../../events/writer.js';
import type { Context } from '../../graph/context.js';
import { checkLimit } from '../../graph/limit-errors.js';
import type { GuildAccess } from '../../guilds/guild-access.js';
import { rolesById } from '../../guilds/loaders.js';
import { orderRoles } from '../../guilds/roles.js';
import { isPresent } from '../../lib/collections.js';
import { requireRules } from '../access.js';
import type { BackupFile } from './file.js';

/**
 * Returns the present id for each role id in the file. The roles from the actor's highest up stay
 * as they are, and on top: otherwise an edited file would raise its uploader above them.
 */
export async function restoreRoles(
  context: Context,
  tx: Transaction,
  access: GuildAccess,
  file: BackupFile,
): Promise<Map<string, string>> {
  const { guild, rank } = access;
  const guildId = guild.id;
  const everyone = guild.roles.slice(0, 1);
  const higher = guild.roles.slice(1).filter(({ position }) => position >= rank);
  const ids = new Map(higher.map(({ id }) => [id, id]));
  const placed: { role: Role; place: number }[] = [];
  const saved = file.roles.filter(
    ({ id }) => id !== guildId && id !== file.guild_id && !ids.has(id),
  );
  const missing = saved.filter(({ id }) => !rolesById(guild).has(id));
  checkLimit('rolesPerGuild', guild.roles.length + missing.length);
  for (const { id: fileId, position: place, rules, ...fields } of saved) {
    const before = rolesById(guild).get(fileId);
    access.requireAbove(0, 'A restored role');
    requireRules(context, access, before?.rules ?? rules);
    const role = before
      ? await tx.prisma.role.update({ where: { id: fileId }, data: fields })
      : await tx.prisma.role.create({
          data: { ...fields, rules, id: tx.newId(), guildId, position: -1 },
        });
    tx.emit({ type: before ? 'RoleUpdated' : 'RoleCreated', guildId, roleId: role.id });
    ids.set(fileId, role.id);
    placed.push({ role, place });
  }
  for (const role of guild.roles.slice(1)) {
    if (!ids.has(role.id)) placed.push({ role, place: role.position - 0.5 });
  }
  const lower = placed.sort((a, b) => a.place - b.place).map(({ role }) => role);
  await orderRoles(tx, [...everyone, ...lower, ...higher]);

  if (isPresent(file.everyone_permissions)) {
    await tx.prisma.role.update({
      where: { id: guildId },
      data: { permissions: file.everyone_permissions },
    });
    tx.emit({ type: 'RoleUpdated', guildId, roleId: guildId });
  }
  return ids;
}
