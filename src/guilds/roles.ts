import { z } from 'zod';
import type { Role } from '../db/models.js';
import type { Transaction } from '../events/writer.js';
import type { Context } from '../graph/context.js';
import { conflict, found, invalidField } from '../graph/errors.js';
import { checkLimit } from '../graph/limit-errors.js';
import { requiredText, validate, wholeNumber } from '../graph/validation.js';
import { accessAsMember, writeGuild, type GuildWrite } from './access.js';
import { checkHolders, type GainCheck } from './gains.js';
import { guildIdOfRole, rolesById } from './loaders.js';
import { dropOverwritesOf, permissionsRule } from './overwrites.js';
import { unsetReferences } from './unset-references.js';

const roleRule = z.object({
  name: requiredText(100),
  color: wholeNumber(0, 0xffffff).optional(),
  hoist: z.boolean().optional(),
  mentionable: z.boolean().optional(),
  permissions: permissionsRule.optional(),
  position: z.number().min(1, 'must be at least 1').optional(),
});

/** Numbers the roles from 0 in this order, and announces those that moved. */
export async function orderRoles(tx: Transaction, roles: readonly Role[]): Promise<void> {
  const moved = roles.filter((role, position) => role.position !== position);
  if (moved.length === 0) return;
  await tx.prisma.$executeRaw`
    UPDATE "Role" SET "position" = placed.number - 1
    FROM unnest(${roles.map(({ id }) => id)}::text[]) WITH ORDINALITY AS placed(id, number)
    WHERE "Role"."id" = placed.id`;
  for (const { id, guildId } of moved) tx.emit({ type: 'RoleUpdated', guildId, roleId: id });
}

export function createRole(context: Context, input: { guildId: string }): Promise<Role> {
  const { guildId } = input;
  return writeGuild(context, guildId, async ({ tx, access }) => {
    access.require('MANAGE_ROLES');
    const { position: wanted = 1, ...fields } = validate(roleRule, input);
    const { roles } = access.guild;
    const position = Math.min(wanted, roles.length);
    // Inserting pushes the actor's own role up by one.
    access.requireAbove(position - 1, 'The new role');
    access.requireBits(fields.permissions ?? 0);
    checkLimit('rolesPerGuild', roles.length + 1);
    const role = await tx.prisma.role.create({
      data: { ...fields, id: tx.newId(), guildId, position },
    });
    tx.emit({ type: 'RoleCreated', guildId, roleId: role.id });
    await orderRoles(tx, roles.toSpliced(position, 0, role));
    return role;
  });
}

async function writeRole<T>(
  context: Context,
  id: string,
  work: (guildWrite: GuildWrite, role: Role) => Promise<T>,
): Promise<T> {
  context.viewer.requireUser();
  const guildId = await context.rows.get(guildIdOfRole, id);
  const { guild } = found(guildId === null ? null : await accessAsMember(context, guildId), 'Role');
  return writeGuild(context, guild.id, (guildWrite) => {
    const { access } = guildWrite;
    const role = found(rolesById(access.guild).get(id), 'Role');
    access.require('MANAGE_ROLES');
    access.requireAbove(role.position, 'The role');
    return work(guildWrite, role);
  });
}

export function updateRole(
  context: Context,
  input: { id: string },
  checkGain: GainCheck,
): Promise<Role> {
  return writeRole(context, input.id, async ({ tx, access }, role) => {
    const { position: wanted, ...data } = validate(roleRule.partial(), input);
    if (
      role.id === role.guildId &&
      (wanted !== undefined || (data.name ?? role.name) !== role.name)
    ) {
      throw invalidField(
        ['input', wanted ? 'position' : 'name'],
        'cannot be changed for @everyone',
      );
    }
    const { roles } = access.guild;
    const position = Math.min(wanted ?? role.position, roles.length - 1);
    access.requireAbove(position, 'The new position');
    access.requireBits((data.permissions ?? role.permissions) ^ role.permissions);
    const saved = await tx.prisma.role.update({
      where: { id: role.id },
      data: { ...data, position },
    });
    tx.emit({ type: 'RoleUpdated', guildId: role.guildId, roleId: role.id });
    const reordered = roles.filter((other) => other !== role).toSpliced(position, 0, saved);
    if (saved.position !== role.position || saved.permissions !== role.permissions) {
      await checkHolders(tx, access, role.id, { ...access.guild, roles: reordered }, checkGain);
    }
    await orderRoles(tx, reordered);
    return saved;
  });
}

export function deleteRole(context: Context, id: string, checkGain: GainCheck): Promise<string> {
  return writeRole(context, id, async ({ tx, access }, role) => {
    const { guild } = access;
    if (id === guild.id) throw conflict('STILL_NEEDED', '@everyone cannot be deleted.');
    const roles = guild.roles.filter((other) => other !== role);
    const channels = guild.channels.map((channel) => ({
      ...channel,
      overwrites: channel.overwrites.filter(({ targetId }) => targetId !== id),
    }));
    await checkHolders(tx, access, id, { ...guild, roles, channels }, checkGain);
    await tx.prisma.role.delete({ where: { id } });
    await tx.prisma.$executeRaw`
      UPDATE "GuildMember" SET "roleIds" = array_remove("roleIds", ${id})
      WHERE "guildId" = ${guild.id} AND ${id} = ANY("roleIds")`;
    tx.emit({ type: 'RoleDeleted', guildId: guild.id, roleId: id });
    await dropOverwritesOf(tx, guild, id);
    await unsetReferences(tx, guild.id, id);
    await orderRoles(tx, roles);
    return id;
  });
}
