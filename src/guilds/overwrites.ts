import { z } from 'zod';
import type { Transaction } from '../events/writer.js';
import type { Context } from '../graph/context.js';
import { invalidField, notFound, type FieldPath } from '../graph/errors.js';
import { checkLimit } from '../graph/limit-errors.js';
import { validate } from '../graph/validation.js';
import { writeChannel } from './access.js';
import type { GuildAccess } from './guild-access.js';
import {
  loadMembership,
  rolesById,
  type ChannelRow,
  type GuildRow,
  type Overwrite,
} from './loaders.js';
import { PERMISSION_NAMES, toBits } from './permissions.js';

export const permissionsRule = z.array(z.enum(PERMISSION_NAMES)).transform(toBits);

export const overwriteRule = z.object({
  targetId: z.string(),
  allow: permissionsRule.default(0),
  deny: permissionsRule.default(0),
});

export function announceChannel(
  tx: Transaction,
  type: 'ChannelUpdated' | 'ChannelDeleted',
  before: ChannelRow,
): void {
  const overwritesBefore = before.overwrites.map(({ targetId, allow, deny }) => ({
    targetId,
    allow,
    deny,
  }));
  const { guildId, id: channelId, type: channelType } = before;
  tx.emit({ type, guildId, channelId, channelType, overwritesBefore });
}

/** Finds out whether the target is a role or a member. */
export async function resolveOverwrite(
  { rows }: Context,
  { guild }: GuildAccess,
  wanted: z.output<typeof overwriteRule>,
  at: FieldPath,
): Promise<Overwrite> {
  if ((wanted.allow & wanted.deny) !== 0) {
    throw invalidField([...at, 'deny'], 'must not repeat a permission of allow');
  }
  if (rolesById(guild).has(wanted.targetId)) return { ...wanted, targetType: 'ROLE' };
  if (await loadMembership(rows, guild.id, wanted.targetId))
    return { ...wanted, targetType: 'MEMBER' };
  throw notFound('Role or member', [...at, 'targetId']);
}

export async function replaceOverwrites(
  tx: Transaction,
  channelId: string,
  overwrites: readonly Overwrite[],
): Promise<void> {
  checkLimit('overwritesPerChannel', overwrites.length);
  await tx.prisma.permissionOverwrite.deleteMany({ where: { channelId } });
  await tx.prisma.permissionOverwrite.createMany({
    data: overwrites.map((overwrite) => ({ ...overwrite, channelId })),
  });
}

/** An overwrite that allows and denies nothing is removed. */
export function setOverwrite(context: Context, input: { channelId: string }): Promise<string> {
  return writeChannel(
    context,
    input.channelId,
    ['input', 'channelId'],
    async ({ tx, access, channel }) => {
      access.require('MANAGE_ROLES', channel);
      const wanted = await resolveOverwrite(context, access, validate(overwriteRule, input), [
        'input',
      ]);
      const old = channel.overwrites.find(({ targetId }) => targetId === wanted.targetId);
      access.requireBits(
        ((old?.allow ?? 0) ^ wanted.allow) | ((old?.deny ?? 0) ^ wanted.deny),
        channel,
      );
      const others = channel.overwrites.filter((overwrite) => overwrite !== old);
      await replaceOverwrites(
        tx,
        channel.id,
        (wanted.allow | wanted.deny) === 0 ? others : [...others, wanted],
      );
      announceChannel(tx, 'ChannelUpdated', channel);
      return channel.id;
    },
  );
}

/** For a role that is deleted or a member who leaves. */
export async function dropOverwritesOf(
  tx: Transaction,
  guild: GuildRow,
  targetId: string,
): Promise<void> {
  const channels = guild.channels.filter(({ overwrites }) =>
    overwrites.some((overwrite) => overwrite.targetId === targetId),
  );
  if (channels.length === 0) return;
  await tx.prisma.permissionOverwrite.deleteMany({
    where: { targetId, channelId: { in: channels.map(({ id }) => id) } },
  });
  for (const channel of channels) announceChannel(tx, 'ChannelUpdated', channel);
}
