import type { Context } from '../graph/context.js';
import { forbidden, notFound } from '../graph/errors.js';
import { writeGuild, type GuildWrite } from '../guilds/access.js';
import { requireChannelGains, type GainCheck } from '../guilds/gains.js';
import type { GuildAccess } from '../guilds/guild-access.js';
import { has } from '../guilds/permissions.js';
import { allows, domainsGivenBy, LISTED_DOMAINS, type Subject } from './rules.js';

export function subjectOf({ roles, isOwner, user }: GuildAccess): Subject {
  return {
    roleRules: roles.map(({ rules }) => rules),
    isAdmin: roles.some(({ permissions }) => has(permissions, 'ADMINISTRATOR')),
    isGuildOwner: isOwner,
    isServerAdmin: user?.isAdmin ?? false,
  };
}

/** Rules count for members only, even for a server admin. */
export function mayUse({ services }: Context, access: GuildAccess, domain: string): boolean {
  return access.member !== null && allows(subjectOf(access), services.policy, domain);
}

function missingDomain(domain: string): Error {
  return forbidden('MISSING_PERMISSION', `You lack ${domain}.`);
}

export function requireDomain(context: Context, access: GuildAccess, domain: string): void {
  if (!mayUse(context, access, domain)) throw missingDomain(domain);
}

/** Nobody but the owner can hand out a domain that they may not use themselves. */
export function requireRules(
  context: Context,
  access: GuildAccess,
  rules: readonly string[],
): void {
  if (access.isOwner) return;
  for (const domain of domainsGivenBy(rules)) requireDomain(context, access, domain);
}

export function gainCheck(context: Context): GainCheck {
  return (actor, gain) => {
    if (actor.isOwner) return;
    requireChannelGains(actor, gain);
    for (const domain of LISTED_DOMAINS) {
      const isGained = mayUse(context, gain.after, domain) && !mayUse(context, gain.before, domain);
      if (isGained) requireDomain(context, actor, domain);
    }
  };
}

/** For what belongs to no guild. */
export function requireServerDomain({ viewer, services }: Context, domain: string): void {
  const subject = {
    roleRules: [],
    isAdmin: false,
    isGuildOwner: false,
    isServerAdmin: viewer.requireUser().isAdmin,
  };
  if (!allows(subject, services.policy, domain)) throw missingDomain(domain);
}

/** Runs an action of a member who may use all of `domains`. */
export function moderate<T>(
  context: Context,
  guildId: string,
  domains: readonly string[],
  work: (guildWrite: GuildWrite) => Promise<T>,
): Promise<T> {
  return writeGuild(context, guildId, (guildWrite) => {
    if (!guildWrite.access.member) throw notFound('Guild');
    for (const domain of domains) requireDomain(context, guildWrite.access, domain);
    // Reasons and join texts are posted, so moderating is a way to speak.
    guildWrite.access.requireUnsanctioned();
    return work(guildWrite);
  });
}
