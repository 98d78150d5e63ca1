import { z } from 'zod';
import type { Transaction } from '../events/writer.js';
import { write, type Context } from '../graph/context.js';
import { conflict, found, invalidField } from '../graph/errors.js';
import { checkLimit } from '../graph/limit-errors.js';
import { locks } from '../graph/locks.js';
import {
  optionalText,
  optionalUrl,
  requiredText,
  validate,
  wholeNumber,
} from '../graph/validation.js';
import { writeGuild } from './access.js';
import { channelsById, loadMembership, membershipsOfUser } from './loaders.js';
import { DEFAULT_PERMISSIONS } from './permissions.js';

const creationRule = z.object({
  name: requiredText(100),
  description: optionalText(1000),
  iconUrl: optionalUrl,
});

const guildPatchRule = creationRule
  .extend({
    afkChannelId: z.string().nullable(),
    afkTimeout: wholeNumber(0, 86_400),
    verificationLevel: wholeNumber(0, 4),
    defaultMessageNotifications: wholeNumber(0, 1),
  })
  .partial();

export async function checkRoomForGuild(tx: Transaction, userId: string): Promise<void> {
  checkLimit('guildsPerUser', (await tx.rows.get(membershipsOfUser, userId)).length + 1);
}

export async function insertGuild(
  tx: Transaction,
  ownerId: string,
  fields: z.output<typeof creationRule>,
): Promise<string> {
  const id = tx.newId();
  await tx.prisma.guild.create({
    data: {
      ...fields,
      id,
      ownerId,
      createdAt: tx.now,
      roles: { create: { id, name: '@everyone', position: 0, permissions: DEFAULT_PERMISSIONS } },
      members: { create: { userId: ownerId, joinedAt: tx.now } },
      moderationSettings: { create: {} },
    },
  });
  tx.emit({ type: 'GuildMemberJoined', guildId: id, userId: ownerId });
  return id;
}

export function createGuild(context: Context, input: object): Promise<string> {
  const { id: userId } = context.viewer.requireUser();
  const fields = validate(creationRule, input);
  return write(context, [locks.user(userId)], async (tx) => {
    context.viewer.requireUser();
    await checkRoomForGuild(tx, userId);
    return insertGuild(tx, userId, fields);
  });
}

export function updateGuild(context: Context, input: { id: string }): Promise<string> {
  return writeGuild(context, input.id, async ({ tx, access }) => {
    access.require('MANAGE_GUILD');
    const data = validate(guildPatchRule, input);
    if (typeof data.afkChannelId === 'string') {
      const channel = channelsById(access.guild).get(data.afkChannelId);
      if (channel?.type !== 'VOICE' || !access.canView(channel)) {
        throw invalidField(['input', 'afkChannelId'], 'must be a voice channel of this guild');
      }
    }
    await tx.prisma.guild.update({ where: { id: input.id }, data });
    tx.emit({ type: 'GuildUpdated', guildId: input.id });
    return input.id;
  });
}

export function transferGuild(context: Context, guildId: string, ownerId: string): Promise<string> {
  return writeGuild(context, guildId, async ({ tx, access }) => {
    access.requireOwner();
    found(await loadMembership(context.rows, guildId, ownerId), 'GuildMember', [
      'input',
      'ownerId',
    ]);
    await tx.prisma.guild.update({ where: { id: guildId }, data: { ownerId } });
    tx.emit({ type: 'GuildUpdated', guildId });
    return guildId;
  });
}

export function deleteGuild(context: Context, guildId: string): Promise<string> {
  return writeGuild(context, guildId, async ({ tx, access }) => {
    access.requireOwner();
    if (access.isHome) throw conflict('STILL_NEEDED', 'The home guild cannot be deleted.');
    const members = await tx.prisma.guildMember.findMany({
      where: { guildId },
      select: { userId: true },
    });
    await tx.prisma.guild.delete({ where: { id: guildId } });
    for (const { userId } of members) tx.emit({ type: 'GuildMemberLeft', guildId, userId });
    tx.emit({ type: 'GuildDeleted', guildId });
    return guildId;
  });
}
