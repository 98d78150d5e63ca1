import type { Reader } from '../db/client.js';
import type { Change, ChangeType } from './changes.js';

export const EVERYTHING = Symbol('everything');

export type StaleKeys = string | readonly string[] | typeof EVERYTHING | undefined;

/** For each kind of change, the keys whose values it may have altered. */
export type StaleAfter = { [Type in ChangeType]?: (change: Change & { type: Type }) => StaleKeys };

/** Reads one kind of value for many keys in one statement. Values are shared: never change one. */
export interface Loader<Value> {
  readonly statement: string;
  /** Without it, values are batched but not cached. */
  readonly staleAfter: StaleAfter | undefined;
  /** Whether "no such row" is cached too. Then `staleAfter` must cover the row's creation. */
  readonly cachesMissing: boolean;
  fetch(read: Reader, keys: readonly string[]): Promise<Value[]>;
}

interface LoaderOptions {
  /** A query for one key. Its parameters are text: `$1` is the key, or `$1`, `$2`… its parts. */
  sql: string;
  staleAfter?: StaleAfter;
  cachesMissing?: boolean;
}

/** The key for a query with several parameters. */
export function keyOf(...parts: (string | number | bigint)[]): string {
  return JSON.stringify(parts.map(String));
}

/** The same rule for several kinds of change. */
export function onEach<Type extends ChangeType>(
  types: readonly Type[],
  stale: (change: Change & { type: Type }) => StaleKeys,
): StaleAfter {
  return Object.fromEntries(types.map((type) => [type, stale]));
}

/** The log position at which a loader's statement read these rows. */
export function headOf(rows: readonly unknown[]): number {
  return (rows[0] as { _head: number | null } | undefined)?._head ?? 0;
}

let loaderCount = 0;

export function shapedLoader<Value>(
  { sql, staleAfter, cachesMissing = false }: LoaderOptions,
  shape: (rows: never[]) => Value,
): Loader<Value> {
  const hasParts = sql.includes('$2');
  const forOneKey = sql.replace(/\$(\d)/g, (_, number: string) =>
    hasParts ? `(wanted.key::jsonb ->> ${Number(number) - 1})` : 'wanted.key',
  );
  const statement = `SELECT wanted.slot::int AS "_slot",
      (SELECT max("position")::float8 FROM "Event") AS "_head", found.*
    FROM unnest($1::text[]) WITH ORDINALITY AS wanted(key, slot)
    CROSS JOIN LATERAL (${forOneKey} OFFSET 0) AS found`;
  loaderCount += 1;
  const name = `loader ${loaderCount}`;
  return {
    statement,
    staleAfter,
    cachesMissing,
    async fetch(read, keys) {
      const slots = keys.map((): never[] => []);
      for (const row of await read<{ _slot: number }>(statement, [keys], name)) {
        slots[row._slot - 1]?.push(row as never);
      }
      return slots.map(shape);
    },
  };
}

export function listLoader<Row>(options: LoaderOptions): Loader<readonly Row[]> {
  return shapedLoader(options, (rows: Row[]) => rows);
}

export function rowLoader<Row>(options: LoaderOptions): Loader<Row | null> {
  return shapedLoader(options, (rows: Row[]) => rows[0] ?? null);
}

/** For a query that selects one column named "value". */
export function valueLoader<Value>(options: LoaderOptions): Loader<Value | null> {
  return shapedLoader(options, (rows: { value: Value }[]) => rows[0]?.value ?? null);
}
