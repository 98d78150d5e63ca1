// shinpuru's permission rules. A rule is "+" or "-" and a domain, such as "+sp.guild.mod.*".

export const DEFAULT_ADMIN_RULES = ['+sp.guild.*', '+sp.etc.*', '+sp.chat.*'];
export const DEFAULT_MEMBER_RULES = ['+sp.etc.*', '+sp.chat.*'];

/** The domains that shinpuru's clients list, in their order. Tutti has no feature for most. */
export const LISTED_DOMAINS = [
  'etc.help',
  'guild.config.prefix',
  'guild.config.perms',
  'guild.mod.clear',
  'guild.mod.mvall',
  'etc.info',
  'chat.say',
  'chat.quote',
  'game',
  'guild.config.autorole',
  'guild.mod.report',
  'guild.config.modlog',
  'guild.mod.kick',
  'guild.mod.ban',
  'chat.vote',
  'chat.profile',
  'etc.id',
  'guild.mod.mute',
  'guild.mod.ment',
  'chat.notify',
  'guild.config.voicelog',
  'etc.bug',
  'etc.stats',
  'chat.twitch',
  'guild.mod.ghostping',
  'chat.exec',
  'guild.admin.backup',
  'guild.mod.inviteblock',
  'chat.tag',
  'guild.config.joinmsg',
  'guild.config.leavemsg',
  'etc.snowflake',
  'chat.chanstats',
].map((name) => `sp.${name}`);

/** No wildcard reaches these. */
const EXPLICIT_DOMAINS = [
  'chat.tag.create',
  'chat.tag.edit',
  'chat.tag.delete',
  'chat.vote.close',
  'chat.notify.setup',
  'guild.mod.inviteblock.send',
].map((name) => `sp.${name}`);

const MAX_RULE_LENGTH = 200;

export interface Subject {
  /** The rules of each role that is held, from @everyone up. */
  roleRules: readonly (readonly string[])[];
  /** Holds an ADMINISTRATOR role. */
  isAdmin: boolean;
  isGuildOwner: boolean;
  isServerAdmin: boolean;
}

export interface Defaults {
  adminRules: readonly string[];
  memberRules: readonly string[];
}

/** Whether a role may hold it. */
export function isRule(text: string): boolean {
  return (
    text.length <= MAX_RULE_LENGTH &&
    /^[+-]sp\.(guild|etc|chat)(\.[a-z0-9_]+)*\.([a-z0-9_]+|\*)$/.test(text)
  );
}

function domainOf(rule: string): string {
  return rule.slice(1);
}

/** A new domain is appended, the same rule changes nothing, and the opposite rule cancels it. */
export function applyRule(rules: readonly string[], rule: string): string[] {
  const existing = rules.find((other) => domainOf(other) === domainOf(rule));
  if (existing === undefined) return [...rules, rule];
  return rules.filter((other) => other !== existing || existing === rule);
}

export function effectiveRules(subject: Subject, { adminRules, memberRules }: Defaults): string[] {
  const { isAdmin, isGuildOwner, isServerAdmin } = subject;
  // A Map keeps the place of a key that is set again.
  const byDomain = new Map(subject.roleRules.flat().map((rule) => [domainOf(rule), rule]));
  const cannotBeLockedOut = isGuildOwner || isServerAdmin;
  const fromRoles = [...byDomain.values()].filter(
    (rule) => rule.startsWith('+') || !cannotBeLockedOut,
  );
  const defaults = [
    ...(isServerAdmin ? ['+sp.*'] : []),
    ...(isGuildOwner || isAdmin ? adminRules : []),
    ...memberRules,
  ];
  return defaults.reduce(applyRule, fromRoles);
}

/** The listed domains that a role with these rules allows by itself. */
export function domainsGivenBy(rules: readonly string[]): string[] {
  const holder = { roleRules: [rules], isAdmin: false, isGuildOwner: false, isServerAdmin: false };
  const noDefaults = { adminRules: [], memberRules: [] };
  return LISTED_DOMAINS.filter((domain) => allows(holder, noDefaults, domain));
}

/** An exact rule beats every wildcard, and a longer wildcard a shorter one. No match denies. */
export function allows(subject: Subject, defaults: Defaults, domain: string): boolean {
  const isExplicit = EXPLICIT_DOMAINS.includes(domain);
  if (isExplicit && (subject.isAdmin || subject.isGuildOwner || subject.isServerAdmin)) return true;
  const rules = effectiveRules(subject, defaults);
  const segments = domain.split('.');
  const wildcards = isExplicit
    ? []
    : segments.map((_, cut) => `${segments.slice(0, segments.length - cut).join('.')}.*`);
  for (const candidate of [domain, ...wildcards]) {
    const rule = rules.find((other) => domainOf(other) === candidate);
    if (rule !== undefined) return rule.startsWith('+');
  }
  return false;
}
