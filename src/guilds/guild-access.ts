import type { GuildMember, Role, Sanction, SanctionKind, User } from '../db/models.js';
import type { OverwriteRecord } from '../events/changes.js';
import type { Rows } from '../events/rows.js';
import { forbidden } from '../graph/errors.js';
import { loadServer } from '../graph/server-record.js';
import { after, all, type MaybePromise } from '../lib/maybe-promise.js';
import { guildById, loadMembership, sanctionsOfUser, type GuildRow } from './loaders.js';
import {
  ALL_PERMISSIONS,
  applyOverwrites,
  has,
  READ_ONLY,
  toBits,
  toNames,
  type Permission,
} from './permissions.js';

interface HasOverwrites {
  overwrites: readonly OverwriteRecord[];
}

const SERVER_ADMIN_AT_HOME = toBits(['MANAGE_CHANNELS', 'MANAGE_MESSAGES']);

/** What one user, or nobody in particular, may do in one guild. */
export class GuildAccess {
  /** Lowest first, starting with @everyone. */
  readonly roles: readonly Role[];
  readonly isOwner: boolean;
  /** The owner, or the holder of an ADMINISTRATOR role. */
  readonly isAdministrator: boolean;
  readonly fromRoles: number;

  constructor(
    readonly guild: GuildRow,
    readonly isHome: boolean,
    readonly user: User | null,
    readonly member: GuildMember | null,
    private readonly sanctions: readonly Sanction[],
  ) {
    this.roles = guild.roles.filter(({ id }) => id === guild.id || member?.roleIds.includes(id));
    this.isOwner = guild.ownerId === user?.id;
    const bits = this.roles.reduce((sum, role) => sum | role.permissions, 0);
    this.isAdministrator = this.isOwner || (member !== null && has(bits, 'ADMINISTRATOR'));
    this.fromRoles = this.isAdministrator ? ALL_PERMISSIONS : bits;
  }

  /** The home guild shows its public channels to everyone; others are for their members. */
  get isVisible(): boolean {
    return this.isHome || this.member !== null;
  }

  /** The position of the highest role. The owner is above all. */
  get rank(): number {
    return this.isOwner ? Infinity : (this.roles.at(-1)?.position ?? 0);
  }

  get permissions(): number {
    return this.restrict(this.fromRoles);
  }

  /** What roles and overwrites give in a channel, visible or not, before any sanction. */
  grantedIn({ overwrites }: HasOverwrites): number {
    const { guild, member } = this;
    const holder = { guildId: guild.id, roleIds: member?.roleIds ?? [], userId: member?.userId };
    return this.isAdministrator
      ? ALL_PERMISSIONS
      : applyOverwrites(this.fromRoles, overwrites, holder);
  }

  permissionsIn(channel: HasOverwrites): number {
    const bits = this.grantedIn(channel);
    return has(bits, 'VIEW_CHANNEL') ? this.restrict(bits) : 0;
  }

  canView(channel: HasOverwrites): boolean {
    return this.permissionsIn(channel) !== 0;
  }

  isUnder(kind: SanctionKind): boolean {
    return this.sanctions.some(
      (sanction) =>
        sanction.kind === kind &&
        sanction.guildId === this.guild.id &&
        (sanction.expiresAt === null || sanction.expiresAt.getTime() > Date.now()),
    );
  }

  requireUnsanctioned(): void {
    if (this.isOwner) return;
    if (this.isUnder('BAN')) throw forbidden('BANNED', 'You are banned from this guild.');
    if (this.isUnder('MUTE')) throw forbidden('MUTED', 'You are muted in this guild.');
  }

  /** Throws, naming the nearest cause, unless all of `bits` are held in the guild or the channel. */
  requireBits(bits: number, channel?: HasOverwrites): void {
    const missing = bits & ~(channel ? this.permissionsIn(channel) : this.permissions);
    if (missing === 0) return;
    this.requireUnsanctioned();
    if (!this.member) throw forbidden('NOT_A_MEMBER', 'You are not a member of this guild.');
    throw forbidden('MISSING_PERMISSION', `You lack ${toNames(missing).join(', ')}.`);
  }

  require(permission: Permission, channel?: HasOverwrites): void {
    this.requireBits(toBits([permission]), channel);
  }

  requireAbove(rank: number, what: string): void {
    if (rank >= this.rank) throw forbidden('OUTRANKED', `${what} must be below your highest role.`);
  }

  requireOwner(): void {
    if (!this.isOwner)
      throw forbidden('NOT_YOURS', "Only the guild's owner may do this.", { subject: 'Guild' });
  }

  private restrict(bits: number): number {
    if (!this.isVisible) return 0;
    if (!this.isOwner && (this.isUnder('MUTE') || this.isUnder('BAN'))) return bits & READ_ONLY;
    const held = this.member ? bits : bits & READ_ONLY;
    return this.isHome && this.user?.isAdmin ? held | SERVER_ADMIN_AT_HOME : held;
  }
}

/** Null if there is no such guild. A closed server shows none without an account, as to a system token. */
export function accessOf(
  rows: Rows,
  guildId: string,
  user: User | null,
): MaybePromise<GuildAccess | null> {
  const facts = all([
    rows.get(guildById, guildId),
    loadServer(rows),
    user && loadMembership(rows, guildId, user.id),
    user ? rows.get(sanctionsOfUser, user.id) : [],
  ]);
  return after(facts, ([guild, server, member, sanctions]) =>
    guild && (user || !server.requireAuthorization)
      ? new GuildAccess(guild, server.homeGuildId === guildId, user, member, sanctions)
      : null,
  );
}
