// Nobody hands out what they lack. Roles also act through overwrites, denials and their order, so a
// change is judged by what its holders can do before and after it.
import type { Transaction } from '../events/writer.js';
import { forbidden } from '../graph/errors.js';
import { GuildAccess } from './guild-access.js';
import type { GuildRow } from './loaders.js';

export interface Gain {
  before: GuildAccess;
  after: GuildAccess;
}

/** Throws unless the actor has all that is gained. */
export type GainCheck = (actor: GuildAccess, gain: Gain) => void;

/** Any member with exactly these roles. */
export function holderOf(guild: GuildRow, roleIds: readonly string[]): GuildAccess {
  const member = { guildId: guild.id, userId: '', nickname: null, joinedAt: new Date() };
  return new GuildAccess(guild, false, null, { ...member, roleIds: [...roleIds] }, []);
}

/** What a member without roles gains from this one. */
export function gainFrom(guild: GuildRow, roleId: string): Gain {
  return { before: holderOf(guild, []), after: holderOf(guild, [roleId]) };
}

/** Only for what a channel's overwrites add: permissions of the whole guild have their own check. */
export function requireChannelGains(actor: GuildAccess, { before, after }: Gain): void {
  const inGuild = after.fromRoles & ~before.fromRoles;
  const channelsBefore = new Map(before.guild.channels.map((channel) => [channel.id, channel]));
  for (const channel of after.guild.channels) {
    const earlier = channelsBefore.get(channel.id) ?? channel;
    const gained = after.grantedIn(channel) & ~before.grantedIn(earlier) & ~inGuild;
    if ((gained & ~actor.permissionsIn(earlier)) === 0) continue;
    throw forbidden(
      'MISSING_PERMISSION',
      'In a channel, this gives a permission that you lack there.',
    );
  }
}

/** Judges a change to a role, which turns the guild into `changed`, for everyone who holds it. */
export async function checkHolders(
  tx: Transaction,
  actor: GuildAccess,
  roleId: string,
  changed: GuildRow,
  check: GainCheck,
): Promise<void> {
  if (actor.isOwner) return;
  const { guild } = actor;
  const held = await tx.prisma.$queryRaw<{ roleIds: string[] }[]>`
    SELECT DISTINCT "roleIds" FROM "GuildMember"
    WHERE "guildId" = ${guild.id} AND (${roleId} = "guildId" OR ${roleId} = ANY("roleIds"))`;
  for (const { roleIds } of held) {
    check(actor, { before: holderOf(guild, roleIds), after: holderOf(changed, roleIds) });
  }
}
