import { resolve } from 'node:path';
import proxyAddr from 'proxy-addr';
import { z } from 'zod';
import { OperatorError } from '../lib/operator-error.js';
import { keysOf } from '../lib/collections.js';
import { DEFAULT_ADMIN_RULES, DEFAULT_MEMBER_RULES, isRule } from '../moderation/rules.js';

export type Environment = Record<string, string | undefined>;

function wholeNumber(min: number, max: number): z.ZodType<number, string> {
  const error = `must be a whole number from ${min} to ${max}`;
  return z
    .string()
    .regex(/^\d+$/, error)
    .transform(Number)
    .pipe(z.number(error).min(min, error).max(max, error));
}

function either(yes: string, no: string): z.ZodType<boolean, string> {
  return z.enum([yes, no], `must be "${yes}" or "${no}"`).transform((value) => value === yes);
}

function commaSeparated(text: string): string[] {
  return text.split(',').map((item) => item.trim());
}

function areProxyAddresses(addresses: string[]): boolean {
  try {
    proxyAddr.compile(addresses);
    return true;
  } catch {
    return false;
  }
}

const ruleList = z
  .string()
  .transform(commaSeparated)
  .refine((rules) => rules.every(isRule), 'must list rules such as +sp.chat.*');

const logLevels = ['trace', 'debug', 'info', 'warn', 'error', 'silent'] as const;

const textSchema = z.object({
  port: wholeNumber(0, 65535).default(4000),
  host: z.string().default('127.0.0.1'),
  dataDir: z
    .string()
    .default('./data')
    .transform((path) => resolve(path)),
  databaseUrl: z
    .string()
    .regex(/^postgres(ql)?:\/\//, 'must start with postgres:// or postgresql://')
    .optional(),
  adminUsername: z
    .string()
    .regex(/^[\w-]{1,100}$/, 'may hold up to 100 letters, digits, "_" and "-"')
    .default('admin'),
  adminPassword: z.string().min(6, 'must have at least 6 characters').optional(),
  rateLimit: either('on', 'off').default(true),
  registrationOpen: either('open', 'closed').default(true),
  uploadsEnabled: either('on', 'off').default(true),
  trustedProxies: z
    .string()
    .transform(commaSeparated)
    .refine(areProxyAddresses, 'must list addresses, subnets or "loopback"')
    .default([]),
  metricsToken: z.string().min(16, 'must have at least 16 characters').optional(),
  logLevel: z.enum(logLevels, `must be one of ${logLevels.join(', ')}`).default('info'),
  eventRetentionHours: wholeNumber(1, 87_600).default(168),
  cacheMegabytes: wholeNumber(1, 65_536).default(96),
  bcryptCost: wholeNumber(4, 16).default(11),
  adminRules: ruleList.default(DEFAULT_ADMIN_RULES),
  memberRules: ruleList.default(DEFAULT_MEMBER_RULES),
});

export type Settings = z.output<typeof textSchema>;

/** The environment variable of each setting. */
export const VARIABLES: Record<keyof Settings, string> = {
  port: 'PORT',
  host: 'HOST',
  dataDir: 'DATA_DIR',
  databaseUrl: 'DATABASE_URL',
  adminUsername: 'TUTTI_ADMIN_USERNAME',
  adminPassword: 'TUTTI_ADMIN_PASSWORD',
  rateLimit: 'TUTTI_RATE_LIMIT',
  registrationOpen: 'TUTTI_REGISTRATION',
  uploadsEnabled: 'TUTTI_UPLOADS',
  trustedProxies: 'TUTTI_TRUSTED_PROXIES',
  metricsToken: 'TUTTI_METRICS_TOKEN',
  logLevel: 'TUTTI_LOG_LEVEL',
  eventRetentionHours: 'TUTTI_EVENT_RETENTION_HOURS',
  cacheMegabytes: 'TUTTI_CACHE_MB',
  bcryptCost: 'TUTTI_BCRYPT_COST',
  adminRules: 'TUTTI_ADMIN_RULES',
  memberRules: 'TUTTI_MEMBER_RULES',
};

/** An empty value counts as unset. Errors never quote a value, since it may be a secret. */
function parseTexts(
  textOf: (setting: keyof Settings) => string | undefined,
  nameOf: (setting: keyof Settings) => string,
): Settings {
  const texts = keysOf(VARIABLES).map((setting) => [setting, textOf(setting)] as const);
  const result = textSchema.safeParse(Object.fromEntries(texts.filter(([, text]) => text)));
  if (result.success) return result.data;
  const problems = result.error.issues.map(
    ({ path, message }) => `${nameOf(path[0] as keyof Settings)} ${message}`,
  );
  throw new OperatorError(`Bad setting: ${problems.join('; ')}.`);
}

export function parseSettings(environment: Environment): Settings {
  return parseTexts(
    (setting) => environment[VARIABLES[setting]],
    (setting) => VARIABLES[setting],
  );
}

/** Holds a program's options to the same rules as the environment. */
export function parseOptions(options: Partial<Settings>): Settings {
  const settings = parseTexts((setting) => {
    const value = options[setting];
    if (typeof value !== 'boolean') return value?.toString();
    if (setting === 'registrationOpen') return value ? 'open' : 'closed';
    return value ? 'on' : 'off';
  }, String);
  // As text, an empty list of rules would count as unset.
  const { adminRules = settings.adminRules, memberRules = settings.memberRules } = options;
  return { ...settings, adminRules, memberRules };
}
