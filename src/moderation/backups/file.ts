// shinpuru's backup file. `guild_id`, `everyone_permissions` and each role's `rules` are additions.
import { promisify } from 'node:util';
import { gunzip, gzip } from 'node:zlib';
import { z } from 'zod';
import type { ChannelType, GuildMember } from '../../db/models.js';
import { invalidField, type FieldPath } from '../../graph/errors.js';
import { checkStorable } from '../../graph/guards.js';
import { checkLimit, limitExceeded } from '../../graph/limit-errors.js';
import {
  listOf,
  requiredText,
  text,
  validate,
  wholeNumber,
  type Rule,
} from '../../graph/validation.js';
import type { GuildRow } from '../../guilds/loaders.js';
import { ALL_PERMISSIONS } from '../../guilds/permissions.js';
import { limits } from '../../lib/limits.js';
import { errorCode } from '../../lib/system-error.js';
import { isRule } from '../rules.js';

export const CHANNEL_TYPE_NUMBERS: Record<ChannelType, number> = {
  TEXT: 0,
  VOICE: 2,
  CATEGORY: 4,
  NEWS: 5,
  STORE: 6,
};

function orEmpty<Item>(item: Rule<Item>, maxItems: number): Rule<Item[]> {
  return listOf(item, maxItems)
    .nullish()
    .transform((items) => items ?? []);
}

function orDefault<Value>(rule: Rule<Value>, fallback: Value): Rule<Value> {
  return rule.nullish().transform((value) => value ?? fallback);
}

/** Later Discord versions have more bits, and send them as text. */
const bits = z
  .union([z.int().min(0), z.string().regex(/^\d{1,20}$/)], 'must be a bit field')
  .transform((value) => Number(BigInt(value) & BigInt(ALL_PERMISSIONS)));

const id = text(100);
const flag = orDefault(z.boolean(), false);
const position = orDefault(z.number(), 0);

const fileRule = z.object({
  guild_id: id.nullish(),
  everyone_permissions: bits.nullish(),
  guild: z.object({
    name: requiredText(100),
    afk_channel_id: orDefault(id, ''),
    afk_timeout: orDefault(wholeNumber(0, 86_400), 300),
    verification_level: orDefault(wholeNumber(0, 4), 0),
    default_message_notifications: orDefault(wholeNumber(0, 1), 0),
  }),
  channels: orEmpty(
    z.object({
      id,
      name: requiredText(100),
      topic: orDefault(text(1024), ''),
      parent_id: orDefault(id, ''),
      type: z.literal(Object.values(CHANNEL_TYPE_NUMBERS), 'must be 0, 2, 4, 5 or 6'),
      position,
      bitrate: orDefault(wholeNumber(0, 384_000), 0),
      user_limit: orDefault(wholeNumber(0, 10_000), 0),
      nsfw: flag,
      permission_overwrites: listOf(
        z.object({ id, type: z.enum(['role', 'member']), allow: bits, deny: bits }),
        limits.overwritesPerChannel,
      ).nullish(),
    }),
    limits.channelsPerGuild,
  ),
  roles: orEmpty(
    z.object({
      id,
      name: requiredText(100),
      color: orDefault(wholeNumber(0, 0xffffff), 0),
      position,
      permissions: bits,
      mentionable: flag,
      hoist: flag,
      rules: orEmpty(z.string().refine(isRule, 'must be a moderation rule'), limits.rulesPerRole),
    }),
    limits.rolesPerGuild,
  ),
  members: orEmpty(
    z.object({ id, nick: orDefault(text(32), ''), roles: orEmpty(id, limits.rolesPerGuild) }),
    1_000_000,
  ),
});

export type BackupFile = z.output<typeof fileRule>;

const GZIP_HEADER_BYTES = 10;
const GZIP_FLAGS_AT = 3;
const GZIP_HAS_NAME = 0x08;

/** zlib writes no file name, and clients show the one in the header. */
async function gzipNamed(content: string, name: string): Promise<Buffer> {
  const packed = await promisify(gzip)(content);
  packed[GZIP_FLAGS_AT] = GZIP_HAS_NAME;
  return Buffer.concat([
    packed.subarray(0, GZIP_HEADER_BYTES),
    Buffer.from(`${name}\0`),
    packed.subarray(GZIP_HEADER_BYTES),
  ]);
}

export function writeBackupFile(
  fileId: string,
  time: Date,
  guild: GuildRow,
  members: readonly GuildMember[],
): Promise<Buffer> {
  const [everyone, ...roles] = guild.roles;
  const content = {
    id: fileId,
    timestamp: time.toISOString(),
    guild_id: guild.id,
    everyone_permissions: everyone?.permissions,
    guild: {
      name: guild.name,
      afk_channel_id: guild.afkChannelId ?? '',
      afk_timeout: guild.afkTimeout,
      verification_level: guild.verificationLevel,
      default_message_notifications: guild.defaultMessageNotifications,
    },
    channels: guild.channels.map((channel) => ({
      id: channel.id,
      name: channel.name,
      topic: channel.topic ?? '',
      parent_id: channel.parentId ?? '',
      type: CHANNEL_TYPE_NUMBERS[channel.type],
      position: channel.position,
      bitrate: channel.bitrate,
      user_limit: channel.userLimit,
      nsfw: channel.nsfw,
      permission_overwrites: channel.overwrites.map(({ targetId, targetType, allow, deny }) => ({
        id: targetId,
        type: targetType.toLowerCase(),
        allow,
        deny,
      })),
    })),
    roles: roles.map(({ guildId: _, ...role }) => role),
    members: members.map(({ userId, nickname, roleIds }) => ({
      id: userId,
      nick: nickname ?? '',
      deaf: false,
      mute: false,
      roles: roleIds,
    })),
  };
  return gzipNamed(JSON.stringify(content), `backup_${guild.id}_${fileId}.json`);
}

/** Takes the file as it was downloaded, or unpacked. */
export async function readBackupFile(data: Uint8Array, at: FieldPath): Promise<BackupFile> {
  checkLimit('importBytes', data.length);
  let content: unknown;
  try {
    const isPacked = data[0] === 0x1f && data[1] === 0x8b;
    const bytes = isPacked
      ? await promisify(gunzip)(data, { maxOutputLength: limits.importBytes })
      : data;
    content = JSON.parse(new TextDecoder('utf-8', { fatal: true }).decode(bytes));
  } catch (error) {
    if (errorCode(error) === 'ERR_BUFFER_TOO_LARGE') throw limitExceeded('importBytes');
    throw invalidField(at, 'is not a backup file: JSON in UTF-8, plain or packed with gzip');
  }
  const file = validate(fileRule, content, at);
  checkStorable(file, at);
  for (const list of ['roles', 'channels'] as const) {
    if (new Set(file[list].map((item) => item.id)).size < file[list].length) {
      throw invalidField([...at, list], 'must not repeat an id');
    }
  }
  return file;
}
