import { createHash, randomUUID } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import pg from 'pg';
import { OperatorError } from '../lib/operator-error.js';
import { errorLine } from '../lib/system-error.js';
import { withConnection } from './connect.js';

export interface Migration {
  name: string;
  sql: string;
}

const MIGRATIONS_FOLDER = new URL('../../prisma/migrations/', import.meta.url);

const CREATE_HISTORY = `
  CREATE TABLE IF NOT EXISTS _prisma_migrations (
    id varchar(36) PRIMARY KEY,
    checksum varchar(64) NOT NULL,
    finished_at timestamptz,
    migration_name varchar(255) NOT NULL,
    logs text,
    rolled_back_at timestamptz,
    started_at timestamptz NOT NULL DEFAULT now(),
    applied_steps_count integer NOT NULL DEFAULT 0
  )`;

/** This version's migrations, oldest first. */
export function knownMigrations(): Migration[] {
  return readdirSync(MIGRATIONS_FOLDER, { withFileTypes: true })
    .filter((entry) => entry.isDirectory())
    .map((entry) => entry.name)
    .sort()
    .map((name) => ({
      name,
      sql: readFileSync(new URL(`${name}/migration.sql`, MIGRATIONS_FOLDER), 'utf8'),
    }));
}

/** Throws if this version lacks one of the migrations that `subject` has had. */
export function refuseNewer(applied: string[], subject: string): void {
  const known = knownMigrations();
  const unknown = applied.find((name) => !known.some((migration) => migration.name === name));
  if (unknown !== undefined) {
    throw new OperatorError(
      `${subject} comes from a newer version of Tutti (migration ${unknown}). Upgrade Tutti to use it.`,
    );
  }
}

export function pendingMigrations(applied: string[]): Migration[] {
  return knownMigrations().filter((migration) => !applied.includes(migration.name));
}

export async function appliedMigrations(client: pg.Client): Promise<string[]> {
  const history = await client.query(`SELECT WHERE to_regclass('_prisma_migrations') IS NOT NULL`);
  if (history.rowCount === 0) return [];
  const { rows } = await client.query<{ name: string }>(
    `SELECT migration_name AS name FROM _prisma_migrations
     WHERE finished_at IS NOT NULL AND rolled_back_at IS NULL ORDER BY 1`,
  );
  return rows.map((row) => row.name);
}

/** Keeps everyone else from changing the schema until this connection closes. */
export async function lockSchema(client: pg.Client): Promise<void> {
  await client.query('SET statement_timeout = 0; SET lock_timeout = 0');
  await client.query('SELECT pg_advisory_lock(7884, 3)');
}

/** Runs a migration and records it, inside the caller's transaction. */
export async function applyMigration(client: pg.Client, { name, sql }: Migration): Promise<void> {
  try {
    await client.query(CREATE_HISTORY);
    await client.query(sql);
  } catch (error) {
    if (!(error instanceof pg.DatabaseError)) throw error;
    throw new OperatorError(`The database refused migration ${name}: ${errorLine(error)}.`);
  }
  await client.query(
    `INSERT INTO _prisma_migrations (id, checksum, migration_name, finished_at, applied_steps_count)
     VALUES ($1, $2, $3, clock_timestamp(), 1)`,
    [randomUUID(), createHash('sha256').update(sql).digest('hex'), name],
  );
}

/** Brings the database up to this version. Any number of nodes may call it at once. */
export async function migrate(connection: pg.ClientConfig): Promise<void> {
  await withConnection(connection, async (client) => {
    await lockSchema(client);
    const applied = await appliedMigrations(client);
    refuseNewer(applied, 'The database');
    for (const migration of pendingMigrations(applied)) {
      await client.query('BEGIN');
      await applyMigration(client, migration);
      await client.query('COMMIT');
    }
  });
}
