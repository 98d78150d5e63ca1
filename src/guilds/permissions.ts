import type { OverwriteRecord } from '../events/changes.js';

/** Discord's permissions, in the order of their bits. */
export const PERMISSION_NAMES = [
  'CREATE_INSTANT_INVITE',
  'KICK_MEMBERS',
  'BAN_MEMBERS',
  'ADMINISTRATOR',
  'MANAGE_CHANNELS',
  'MANAGE_GUILD',
  'ADD_REACTIONS',
  'VIEW_AUDIT_LOG',
  'PRIORITY_SPEAKER',
  'STREAM',
  'VIEW_CHANNEL',
  'SEND_MESSAGES',
  'SEND_TTS_MESSAGES',
  'MANAGE_MESSAGES',
  'EMBED_LINKS',
  'ATTACH_FILES',
  'READ_MESSAGE_HISTORY',
  'MENTION_EVERYONE',
  'USE_EXTERNAL_EMOJIS',
  'VIEW_GUILD_INSIGHTS',
  'CONNECT',
  'SPEAK',
  'MUTE_MEMBERS',
  'DEAFEN_MEMBERS',
  'MOVE_MEMBERS',
  'USE_VAD',
  'CHANGE_NICKNAME',
  'MANAGE_NICKNAMES',
  'MANAGE_ROLES',
  'MANAGE_WEBHOOKS',
  'MANAGE_GUILD_EXPRESSIONS',
] as const;

export type Permission = (typeof PERMISSION_NAMES)[number];

const BITS = Object.fromEntries(
  PERMISSION_NAMES.map((name, index) => [name, 1 << index]),
) as Record<Permission, number>;

export function toBits(permissions: readonly Permission[]): number {
  return permissions.reduce((bits, name) => bits | BITS[name], 0);
}

export function has(bits: number, permission: Permission): boolean {
  return (bits & BITS[permission]) !== 0;
}

export function toNames(bits: number): Permission[] {
  return PERMISSION_NAMES.filter((name) => has(bits, name));
}

export const ALL_PERMISSIONS = toBits(PERMISSION_NAMES);
export const READ_ONLY = toBits(['VIEW_CHANNEL', 'READ_MESSAGE_HISTORY']);
export const DEFAULT_PERMISSIONS =
  READ_ONLY |
  toBits([
    'CREATE_INSTANT_INVITE',
    'ADD_REACTIONS',
    'SEND_MESSAGES',
    'EMBED_LINKS',
    'ATTACH_FILES',
    'USE_EXTERNAL_EMOJIS',
    'CONNECT',
    'SPEAK',
    'CHANGE_NICKNAME',
  ]);

const NEED_SENDING = toBits([
  'MENTION_EVERYONE',
  'SEND_TTS_MESSAGES',
  'ATTACH_FILES',
  'EMBED_LINKS',
]);

export interface Holder {
  /** Also the id of @everyone. */
  guildId: string;
  roleIds: readonly string[];
  userId: string | undefined;
}

/** Discord's order: @everyone, then all roles pooled, then the member; each denies, then allows. */
export function applyOverwrites(
  base: number,
  overwrites: readonly OverwriteRecord[],
  { guildId, roleIds, userId }: Holder,
): number {
  let bits = base;
  let roleAllow = 0;
  let roleDeny = 0;
  let own: OverwriteRecord | undefined;
  for (const overwrite of overwrites) {
    if (overwrite.targetId === guildId) bits = (bits & ~overwrite.deny) | overwrite.allow;
    else if (overwrite.targetId === userId) own = overwrite;
    else if (roleIds.includes(overwrite.targetId)) {
      roleAllow |= overwrite.allow;
      roleDeny |= overwrite.deny;
    }
  }
  bits = (bits & ~roleDeny) | roleAllow;
  if (own) bits = (bits & ~own.deny) | own.allow;
  return has(bits, 'SEND_MESSAGES') ? bits : bits & ~NEED_SENDING;
}
