import { pick, seededRandom, times } from '../load/random.js';

export const SENTENCES = 4096;

const SYLLABLES = 'a an be co da el fi go ha in jo ka lu me no or pa ri so tu ve wy'.split(' ');

/** Text of 3 to 15 words, from a vocabulary in which a few words are common and most are rare. */
export function sentences(): string[] {
  const random = seededRandom(1);
  const upTo = (most: number): number => Math.floor(random() * (most + 1));
  const words = times(3000, () => times(1 + upTo(2), () => pick(SYLLABLES, random)).join(''));
  const word = (): string => pick(words, () => random() ** 3);
  return times(SENTENCES, () => times(3 + upTo(12), word).join(' '));
}

/** A system's token, from SQL that gives its id. */
export function systemTokenSql(systemId: string): string {
  return `encode(sha384(convert_to(${systemId}, 'UTF8')), 'base64')`;
}

const FUNCTIONS: Record<string, string> = {
  // A number below `sides` that depends only on `n` and `salt`.
  'roll(n bigint, salt int, sides int) RETURNS int':
    '((hashint8extended(n, salt) & 2147483647) % sides)::int',
  'chance(n bigint, salt int, percent int) RETURNS boolean': 'pg_temp.roll(n, salt, 100) < percent',
  'letters(n int) RETURNS text': [4, 3, 2, 1, 0]
    .map((place) => `chr(97 + n / ${26 ** place} % 26)`)
    .join(' || '),
  // Time is counted in seconds from the start of 2024.
  'micros(second bigint) RETURNS bigint': `(${Date.UTC(2024, 0) / 1000} + second) * 1000000`,
  'moment(second bigint) RETURNS timestamptz': 'to_timestamp(pg_temp.micros(second) / 1000000)',
  'snowflake(second bigint, serial int) RETURNS text':
    '(((pg_temp.micros(second) / 1000 - 1420070400000) << 22) + serial)::text',
  'user_id(n int) RETURNS text': 'pg_temp.snowflake(n, 1)',
  'guild_id(n int) RETURNS text': 'pg_temp.snowflake(n, 2)',
  'moderator_role_id(guild int) RETURNS text': 'pg_temp.snowflake(guild, 3)',
  'channel_id(n int) RETURNS text': 'pg_temp.snowflake(n, 4)',
  'picture(name text) RETURNS text': `'https://cdn.example.com/images/' || md5(name) || '.png'`,
};

/** Makes the functions above, and the table `sentence`, for one connection. */
export function helpersSql(): string {
  const functions = Object.entries(FUNCTIONS).map(
    ([signature, body]) => `CREATE FUNCTION pg_temp.${signature} LANGUAGE sql STABLE
      AS $$ SELECT ${body} $$;`,
  );
  return `${functions.join('\n')}
    CREATE TEMP TABLE sentence AS SELECT (ordinality - 1)::int AS number, words
      FROM unnest('{${sentences().join(',')}}'::text[]) WITH ORDINALITY AS words;
    ANALYZE sentence;`;
}

/** The replica role skips the row-by-row checks of foreign keys. */
export const BULK_SETTINGS = `
  SET maintenance_work_mem = '512MB';
  SET work_mem = '256MB';
  SET enable_mergejoin = off;
  SET session_replication_role = replica;`;
