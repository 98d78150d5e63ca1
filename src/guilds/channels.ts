import { z } from 'zod';
import type { ChannelType } from '../db/models.js';
import type { Context } from '../graph/context.js';
import { conflict, invalidField } from '../graph/errors.js';
import { checkLimit } from '../graph/limit-errors.js';
import {
  checkName,
  listOf,
  optionalText,
  requiredText,
  validate,
  wholeNumber,
} from '../graph/validation.js';
import { limits } from '../lib/limits.js';
import { writeChannel, writeGuild } from './access.js';
import type { GuildAccess } from './guild-access.js';
import { channelsById, type ChannelRow, type Overwrite } from './loaders.js';
import {
  announceChannel,
  overwriteRule,
  replaceOverwrites,
  resolveOverwrite,
} from './overwrites.js';
import { unsetReferences } from './unset-references.js';

export const CHANNEL_TYPES = ['TEXT', 'VOICE', 'CATEGORY', 'NEWS', 'STORE'] as const;

export function holdsMessages({ type }: { type: ChannelType }): boolean {
  return type === 'TEXT' || type === 'NEWS';
}

const fieldsRule = z.object({
  name: requiredText(100),
  topic: optionalText(1024),
  nsfw: z.boolean().optional(),
  position: wholeNumber(0, 100_000).optional(),
  bitrate: wholeNumber(0, 384_000).optional(),
  userLimit: wholeNumber(0, 10_000).optional(),
  parentId: z.string().nullish(),
});

const creationRule = fieldsRule.extend({
  type: z.enum(CHANNEL_TYPES).default('TEXT'),
  overwrites: listOf(overwriteRule, limits.overwritesPerChannel).optional(),
});

/** Decent shows these channels, and has its own rules for their names. */
function checkHomeName(access: GuildAccess, name: string, self?: ChannelRow): void {
  checkName(name, ['input', 'name']);
  const isTaken = access.guild.channels.some(
    (other) => other.id !== self?.id && holdsMessages(other) && other.name === name,
  );
  if (isTaken) throw conflict('NAME_TAKEN', 'Another channel has this name.', ['input', 'name']);
}

function accessParent(
  access: GuildAccess,
  type: ChannelType,
  parentId: string | null | undefined,
): ChannelRow | undefined {
  if (parentId === null || parentId === undefined) return undefined;
  const field = ['input', 'parentId'];
  if (type === 'CATEGORY') throw invalidField(field, 'must be null for a category');
  const parent = channelsById(access.guild).get(parentId);
  if (parent?.type !== 'CATEGORY' || !access.canView(parent)) {
    throw invalidField(field, 'must be a category of this guild');
  }
  access.require('MANAGE_CHANNELS', parent);
  return parent;
}

async function checkOverwrites(
  context: Context,
  access: GuildAccess,
  wanted: z.output<typeof overwriteRule>[],
): Promise<Overwrite[]> {
  const at = ['input', 'overwrites'];
  if (new Set(wanted.map(({ targetId }) => targetId)).size < wanted.length) {
    throw invalidField(at, 'must not repeat a target');
  }
  for (const { allow, deny } of wanted) access.requireBits(allow | deny);
  return Promise.all(
    wanted.map((one, index) => resolveOverwrite(context, access, one, [...at, index])),
  );
}

export function createChannel(
  context: Context,
  input: { guildId: string; name: string; type?: ChannelType | null },
): Promise<string> {
  const { guildId } = input;
  return writeGuild(context, guildId, async ({ tx, access }) => {
    access.require('MANAGE_CHANNELS');
    if (access.isHome && holdsMessages({ type: input.type ?? 'TEXT' }))
      checkHomeName(access, input.name);
    const { overwrites: wanted, ...fields } = validate(creationRule, input);
    const parent = accessParent(access, fields.type, fields.parentId);
    const overwrites = wanted
      ? await checkOverwrites(context, access, wanted)
      : (parent?.overwrites ?? []);
    const { channels } = access.guild;
    checkLimit('channelsPerGuild', channels.length + 1);

    const id = tx.newId();
    const position = Math.max(-1, ...channels.map((channel) => channel.position)) + 1;
    await tx.prisma.channel.create({
      data: { position, ...fields, id, guildId, createdAt: tx.now },
    });
    if (overwrites.length > 0) await replaceOverwrites(tx, id, overwrites);
    tx.emit({ type: 'ChannelCreated', guildId, channelId: id });
    return id;
  });
}

export function updateChannel(
  context: Context,
  input: { id: string; name?: string | null },
): Promise<string> {
  return writeChannel(context, input.id, ['input', 'id'], async ({ tx, access, channel }) => {
    access.require('MANAGE_CHANNELS', channel);
    if (access.isHome && holdsMessages(channel) && typeof input.name === 'string') {
      checkHomeName(access, input.name, channel);
    }
    const data = validate(fieldsRule.partial(), input);
    if (data.parentId !== channel.parentId) accessParent(access, channel.type, data.parentId);
    await tx.prisma.channel.update({ where: { id: channel.id }, data });
    announceChannel(tx, 'ChannelUpdated', channel);
    return channel.id;
  });
}

export function deleteChannel(context: Context, id: string): Promise<string> {
  return writeChannel(context, id, ['input', 'id'], async ({ tx, access, channel }) => {
    access.require('MANAGE_CHANNELS', channel);
    const { guild } = access;
    await tx.prisma.channel.delete({ where: { id } });
    announceChannel(tx, 'ChannelDeleted', channel);
    for (const child of guild.channels) {
      if (child.parentId === id) announceChannel(tx, 'ChannelUpdated', child);
    }
    await unsetReferences(tx, guild.id, id);
    if (guild.afkChannelId === id) {
      await tx.prisma.guild.update({ where: { id: guild.id }, data: { afkChannelId: null } });
      tx.emit({ type: 'GuildUpdated', guildId: guild.id });
    }
    return id;
  });
}
