import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { parse as parseDotenv } from 'dotenv';
import proxyAddr from 'proxy-addr';
import { z } from 'zod';
import { OperatorError } from '../lib/operator-error.js';
import { errorCode, errorLine } from '../lib/system-error.js';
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

const environmentSchema = z
  .object({
    PORT: wholeNumber(0, 65535).default(4000),
    HOST: z.string().default('127.0.0.1'),
    DATA_DIR: z.string().default('./data'),
    DATABASE_URL: z
      .string()
      .regex(/^postgres(ql)?:\/\//, 'must start with postgres:// or postgresql://')
      .optional(),
    TUTTI_ADMIN_USERNAME: z
      .string()
      .regex(/^[\w-]{1,100}$/, 'may hold up to 100 letters, digits, "_" and "-"')
      .default('admin'),
    TUTTI_ADMIN_PASSWORD: z.string().min(6, 'must have at least 6 characters').optional(),
    TUTTI_RATE_LIMIT: either('on', 'off').default(true),
    TUTTI_REGISTRATION: either('open', 'closed').default(true),
    TUTTI_UPLOADS: either('on', 'off').default(true),
    TUTTI_TRUSTED_PROXIES: z
      .string()
      .transform(commaSeparated)
      .refine(areProxyAddresses, 'must list addresses, subnets or "loopback"')
      .default([]),
    TUTTI_METRICS_TOKEN: z.string().min(16, 'must have at least 16 characters').optional(),
    TUTTI_LOG_LEVEL: z.enum(logLevels, `must be one of ${logLevels.join(', ')}`).default('info'),
    TUTTI_EVENT_RETENTION_HOURS: wholeNumber(1, 87_600).default(168),
    TUTTI_CACHE_MB: wholeNumber(1, 65_536).default(96),
    TUTTI_BCRYPT_COST: wholeNumber(4, 16).default(11),
    TUTTI_ADMIN_RULES: ruleList.default(DEFAULT_ADMIN_RULES),
    TUTTI_MEMBER_RULES: ruleList.default(DEFAULT_MEMBER_RULES),
  })
  .transform((env) => ({
    port: env.PORT,
    host: env.HOST,
    dataDir: resolve(env.DATA_DIR),
    databaseUrl: env.DATABASE_URL,
    adminUsername: env.TUTTI_ADMIN_USERNAME,
    adminPassword: env.TUTTI_ADMIN_PASSWORD,
    rateLimit: env.TUTTI_RATE_LIMIT,
    registrationOpen: env.TUTTI_REGISTRATION,
    uploadsEnabled: env.TUTTI_UPLOADS,
    trustedProxies: env.TUTTI_TRUSTED_PROXIES,
    metricsToken: env.TUTTI_METRICS_TOKEN,
    logLevel: env.TUTTI_LOG_LEVEL,
    eventRetentionHours: env.TUTTI_EVENT_RETENTION_HOURS,
    cacheMegabytes: env.TUTTI_CACHE_MB,
    bcryptCost: env.TUTTI_BCRYPT_COST,
    adminRules: env.TUTTI_ADMIN_RULES,
    memberRules: env.TUTTI_MEMBER_RULES,
  }));

export type Settings = z.output<typeof environmentSchema>;

/** An empty value counts as unset. Errors never quote a value, since it may be a secret. */
export function parseSettings(environment: Environment): Settings {
  const given = Object.entries(environment).filter(([, value]) => value);
  const result = environmentSchema.safeParse(Object.fromEntries(given));
  if (result.success) return result.data;
  const problems = result.error.issues.map((issue) => `${String(issue.path[0])} ${issue.message}`);
  throw new OperatorError(`Bad setting: ${problems.join('; ')}.`);
}

function readDotenv(): Environment {
  try {
    return parseDotenv(readFileSync('.env'));
  } catch (error) {
    // A folder of this name is some other tool's.
    if (errorCode(error) === 'ENOENT' || errorCode(error) === 'EISDIR') return {};
    throw new OperatorError(`Cannot read .env: ${errorLine(error)}.`);
  }
}

/** The process's environment, over the `.env` file in the working directory. */
export function readEnvironment(): Environment {
  return { ...readDotenv(), ...process.env };
}
