import type { ChannelType } from '../../db/models.js';
import type { Transaction } from '../../events/writer.js';
import { checkLimit } from '../../graph/limit-errors.js';
import { MAX_NAME_LENGTH } from '../../graph/validation.js';
import { CHANNEL_TYPES, holdsMessages } from '../../guilds/channels.js';
import type { GuildAccess } from '../../guilds/guild-access.js';
import { channelsById, rolesById, type GuildRow, type Overwrite } from '../../guilds/loaders.js';
import { announceChannel, replaceOverwrites } from '../../guilds/overwrites.js';
import { toBits } from '../../guilds/permissions.js';
import { isPresent } from '../../lib/collections.js';
import { CHANNEL_TYPE_NUMBERS, type BackupFile } from './file.js';

type SavedChannel = BackupFile['channels'][number];

export interface Targets {
  /** The present id for each role id in the file. */
  roleIds: Map<string, string>;
  memberIds: Set<string>;
}

interface Restored {
  id: string;
  type: ChannelType;
}

/** Drops those whose role or member is no longer there. */
function remap(
  saved: NonNullable<SavedChannel['permission_overwrites']>,
  guild: GuildRow,
  file: BackupFile,
  { roleIds, memberIds }: Targets,
): Overwrite[] {
  function presentRole(id: string): string | undefined {
    return id === file.guild_id ? guild.id : (roleIds.get(id) ?? rolesById(guild).get(id)?.id);
  }
  const byTarget = new Map<string, Overwrite>();
  for (const { id, type, allow, deny } of saved) {
    // Without the guild's id, an unknown role is probably @everyone: enough to deny, not to allow.
    const isGuess = type === 'role' && !isPresent(file.guild_id) && presentRole(id) === undefined;
    const known = type === 'role' ? presentRole(id) : id;
    const targetId = isGuess ? guild.id : known;
    if (targetId === undefined || (type === 'member' && !memberIds.has(id))) continue;
    const earlier = byTarget.get(targetId);
    // Where two fall together, the stricter reading holds.
    const denied = deny | (earlier?.deny ?? 0);
    const allowed = isGuess ? 0 : allow & (earlier?.allow ?? allow) & ~denied;
    byTarget.set(targetId, {
      targetId,
      targetType: type === 'role' ? 'ROLE' : 'MEMBER',
      allow: allowed,
      deny: denied,
    });
  }
  return [...byTarget.values()];
}

/** Makes a name fit Decent's rules, and adds it to `taken`. */
function homeName(wanted: string, taken: Set<string>): string {
  const base = wanted.replace(/[^\w-]/gu, '_');
  let name = base;
  for (let number = 2; taken.has(name); number += 1)
    name = `${base.slice(0, MAX_NAME_LENGTH - 5)}-${number}`;
  taken.add(name);
  return name;
}

/** Returns the present channel for each channel id in the file. */
export async function restoreChannels(
  tx: Transaction,
  { guild, isHome }: GuildAccess,
  file: BackupFile,
  targets: Targets,
): Promise<Map<string, Restored>> {
  const guildId = guild.id;
  const existing = channelsById(guild);
  const untouched = guild.channels.filter(
    ({ id }) => !file.channels.some((saved) => saved.id === id),
  );
  checkLimit('channelsPerGuild', untouched.length + file.channels.length);
  const takenNames = new Set(untouched.filter(holdsMessages).map(({ name }) => name));
  const hidden: Overwrite = {
    targetId: guildId,
    targetType: 'ROLE',
    allow: 0,
    deny: toBits(['VIEW_CHANNEL']),
  };

  const inOrder = file.channels.toSorted((a, b) => a.position - b.position);
  const isCategory = (saved: SavedChannel): number =>
    Number(saved.type === CHANNEL_TYPE_NUMBERS.CATEGORY);
  const restored = new Map<string, Restored>();
  for (const saved of inOrder.toSorted((a, b) => isCategory(b) - isCategory(a))) {
    const before = existing.get(saved.id);
    const type =
      before?.type ??
      CHANNEL_TYPES.find((name) => CHANNEL_TYPE_NUMBERS[name] === saved.type) ??
      'TEXT';
    const parent = restored.get(saved.parent_id) ?? existing.get(saved.parent_id);
    const data = {
      name: isHome && holdsMessages({ type }) ? homeName(saved.name, takenNames) : saved.name,
      topic: saved.topic || null,
      nsfw: saved.nsfw,
      position: inOrder.indexOf(saved),
      bitrate: saved.bitrate,
      userLimit: saved.user_limit,
      parentId: type !== 'CATEGORY' && parent?.type === 'CATEGORY' ? parent.id : null,
    };
    const id = before?.id ?? tx.newId();
    if (before) {
      await tx.prisma.channel.update({ where: { id }, data });
      announceChannel(tx, 'ChannelUpdated', before);
    } else {
      await tx.prisma.channel.create({ data: { ...data, id, guildId, type, createdAt: tx.now } });
      tx.emit({ type: 'ChannelCreated', guildId, channelId: id });
    }
    // shinpuru saved no overwrites, so a channel that it brings back may have been private.
    if (saved.permission_overwrites)
      await replaceOverwrites(tx, id, remap(saved.permission_overwrites, guild, file, targets));
    else if (!before) await replaceOverwrites(tx, id, [hidden]);
    restored.set(saved.id, { id, type });
  }
  return restored;
}
