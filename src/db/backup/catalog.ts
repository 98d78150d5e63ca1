import pg from 'pg';
import { knownMigrations } from '../migrate.js';
import type { Table } from './archive.js';

/** These describe running nodes, and a restore starts the log anew. */
const TRANSIENT_TABLES = ['Node', 'Presence', 'EventOutbox', 'Event'];

const IN_OUR_SCHEMA = 'IN (SELECT oid FROM pg_namespace WHERE nspname = current_schema())';

/** Every name that a migration gives to something. Whatever else is in the database is not ours. */
function ownNames(): string[] {
  const naming =
    /(?:CREATE (?:OR REPLACE |UNLOGGED )?(?:TABLE|TYPE|FUNCTION|SEQUENCE)(?: IF NOT EXISTS)?|RENAME TO) "?(\w+)/g;
  return knownMigrations().flatMap(({ sql }) =>
    [...sql.matchAll(naming)].flatMap((m) => m[1] ?? []),
  );
}

export function quoteAll(names: string[]): string {
  return names.map((name) => pg.escapeIdentifier(name)).join(', ');
}

export function copyTarget(table: Table): string {
  return `${pg.escapeIdentifier(table.name)} (${quoteAll(table.columns)})`;
}

export function isSaved(table: Table): boolean {
  return !TRANSIENT_TABLES.includes(table.name);
}

/** "Event" comes first: every write reads it before any other table, so it is the one to lock first. */
export async function listTables(client: pg.Client): Promise<Table[]> {
  const { rows } = await client.query<Table>(
    `SELECT relname AS name, array_agg(attname::text ORDER BY attnum) AS columns
     FROM pg_class JOIN pg_attribute ON attrelid = pg_class.oid
     WHERE relkind = 'r' AND relnamespace ${IN_OUR_SCHEMA} AND relname = ANY($1)
       AND attnum > 0 AND NOT attisdropped AND attgenerated = ''
     GROUP BY relname ORDER BY relname <> 'Event', relname`,
    [ownNames()],
  );
  return rows;
}

export async function readSequences(client: pg.Client): Promise<Record<string, string>> {
  const { rows } = await client.query<{ name: string; value: string }>(
    `SELECT sequencename AS name, last_value::text AS value FROM pg_sequences
     WHERE schemaname = current_schema() AND sequencename = ANY($1) AND last_value IS NOT NULL`,
    [ownNames()],
  );
  return Object.fromEntries(rows.map(({ name, value }) => [name, value]));
}

export async function readLogHead(client: pg.Client): Promise<string> {
  const { rows } = await client.query<{ head: string | null }>(
    'SELECT max("position")::text AS head FROM "Event"',
  );
  return rows[0]?.head ?? '0';
}

/** Drops the foreign keys of `tables`, and returns the SQL that adds and checks them again. */
export async function dropForeignKeys(client: pg.Client, tables: Table[]): Promise<string> {
  const { rows } = await client.query<{ drop: string; add: string }>(
    `SELECT format('ALTER TABLE %I DROP CONSTRAINT %I;', relname, conname) AS drop,
            format('ALTER TABLE %I ADD CONSTRAINT %I %s;', relname, conname,
                   pg_get_constraintdef(pg_constraint.oid)) AS add
     FROM pg_constraint JOIN pg_class ON pg_class.oid = conrelid
     WHERE contype = 'f' AND relnamespace ${IN_OUR_SCHEMA} AND relname = ANY($1)`,
    [tables.map((table) => table.name)],
  );
  await client.query(rows.map((row) => row.drop).join(''));
  return rows.map((row) => row.add).join('');
}

/** Undoes every migration. Fails if something that is not ours depends on them. */
export async function dropSchemaObjects(client: pg.Client, tables: Table[]): Promise<void> {
  await client.query(
    `DROP TABLE _prisma_migrations, ${quoteAll(tables.map((table) => table.name))}`,
  );
  const { rows } = await client.query<{ drop: string }>(
    `SELECT format('DROP FUNCTION %s;', oid::regprocedure) AS drop, 1 AS step FROM pg_proc
     WHERE pronamespace ${IN_OUR_SCHEMA} AND proname = ANY($1)
     UNION ALL SELECT format('DROP SEQUENCE %I;', relname), 2 FROM pg_class
     WHERE relkind = 'S' AND relnamespace ${IN_OUR_SCHEMA} AND relname = ANY($1)
     UNION ALL SELECT format('DROP TYPE %I;', typname), 3 FROM pg_type
     WHERE typnamespace ${IN_OUR_SCHEMA} AND typname = ANY($1)
     ORDER BY step`,
    [ownNames()],
  );
  await client.query(rows.map((row) => row.drop).join(''));
}

/** Makes COPY text the same on every server, and lifts time limits that are meant for requests. */
export async function prepareForCopy(client: pg.Client): Promise<void> {
  await client.query(
    `SET client_encoding = 'UTF8'; SET DateStyle = 'ISO, YMD'; SET TimeZone = 'UTC';
     SET statement_timeout = 0; SET idle_in_transaction_session_timeout = 0`,
  );
}
