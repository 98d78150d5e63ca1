import { randomInt } from 'node:crypto';
import { pipeline } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';
import { from as copyFrom } from 'pg-copy-streams';
import { OperatorError } from '../../lib/operator-error.js';
import { errorCode } from '../../lib/system-error.js';
import { withConnection } from '../connect.js';
import {
  appliedMigrations,
  applyMigration,
  lockSchema,
  pendingMigrations,
  refuseNewer,
} from '../migrate.js';
import { readArchive, type ArchiveReader, type Header, type Table } from './archive.js';
import * as catalog from './catalog.js';
import { withProgress, type Report } from './progress.js';

export interface RestoreOptions {
  file: string;
  /** Replace a database that has data. */
  force: boolean;
  report: Report;
}

/** What a restore must not fall behind, since running nodes and clients have seen it. */
interface Counters {
  logHead: string;
  logEpoch: number | undefined;
  sequences: Record<string, string>;
}

const LOCK_ATTEMPTS = 40;
const LOCK_NOT_AVAILABLE = '55P03';
const DEADLOCK_DETECTED = '40P01';

/** Reads the whole file, so that a bad one is refused before any server has to wait for it. */
export function checkBackup(file: string): Promise<Header> {
  return readArchive(file, async (reader) => {
    const header = await reader.header();
    refuseNewer(header.migrations, file);
    await reader.skipTables(header.tables.length);
    await reader.verify();
    return header;
  });
}

async function refuseIfInUse(client: pg.Client, tables: Table[]): Promise<void> {
  for (const { name } of tables.filter(catalog.isSaved)) {
    const { rowCount } = await client.query(`SELECT FROM ${pg.escapeIdentifier(name)} LIMIT 1`);
    if (rowCount === 0) continue;
    throw new OperatorError('The database already has data. Add --force to replace all of it.');
  }
}

/** Gives way before PostgreSQL looks for deadlocks, which could end a user's request instead. */
async function lockTables(client: pg.Client, tables: Table[]): Promise<void> {
  const names = catalog.quoteAll(tables.map((table) => table.name));
  await client.query('SAVEPOINT locking');
  for (let attempt = 0; attempt < LOCK_ATTEMPTS; attempt++) {
    try {
      await client.query(`SET LOCAL lock_timeout = 500; LOCK ${names}; SET LOCAL lock_timeout = 0`);
      return;
    } catch (error) {
      const code = errorCode(error);
      if (code !== LOCK_NOT_AVAILABLE && code !== DEADLOCK_DETECTED) throw error;
      await client.query('ROLLBACK TO locking');
      await sleep(250);
    }
  }
  throw new OperatorError('A long transaction, such as a backup, holds the database. Try again.');
}

async function readLogEpoch(client: pg.Client): Promise<number | undefined> {
  const { rows } = await client.query<{ logEpoch: number }>('SELECT "logEpoch" FROM "Server"');
  return rows[0]?.logEpoch;
}

async function takeOver(client: pg.Client, force: boolean): Promise<Counters> {
  const tables = await catalog.listTables(client);
  if (tables.length === 0) return { logHead: '0', logEpoch: undefined, sequences: {} };
  await lockTables(client, tables);
  if (!force) await refuseIfInUse(client, tables);
  return {
    logHead: await catalog.readLogHead(client),
    logEpoch: await readLogEpoch(client),
    sequences: await catalog.readSequences(client),
  };
}

/** Gives the database the schema that the backup was taken from. */
async function matchSchema(client: pg.Client, header: Header): Promise<void> {
  let applied = await appliedMigrations(client);
  if (applied.some((name) => !header.migrations.includes(name))) {
    await catalog.dropSchemaObjects(client, await catalog.listTables(client));
    applied = [];
  }
  for (const migration of pendingMigrations(applied)) {
    if (header.migrations.includes(migration.name)) await applyMigration(client, migration);
  }
}

async function loadTables(
  client: pg.Client,
  header: Header,
  reader: ArchiveReader,
  report: Report,
): Promise<void> {
  const tables = await catalog.listTables(client);
  const expected = tables.filter(catalog.isSaved).map((table) => table.name);
  if (header.tables.map((table) => table.name).join() !== expected.join()) {
    throw new OperatorError("The backup's tables are not those of its version of Tutti.");
  }
  const addForeignKeys = await catalog.dropForeignKeys(client, tables);
  const emptied = tables.map((table) => table.name).filter((name) => name !== 'Node');
  await client.query(`TRUNCATE ${catalog.quoteAll(emptied)}`);
  for (const table of header.tables) {
    await pipeline(
      withProgress(table.name, reader.rows(), report),
      client.query(copyFrom(`COPY ${catalog.copyTarget(table)} FROM STDIN`)),
    );
  }
  await reader.verify();
  await client.query(`ANALYZE ${catalog.quoteAll(expected)}; ${addForeignKeys}`);
}

/** Running nodes see the gap and drop their caches; the new epoch expires every cursor. */
async function restartLog(client: pg.Client, header: Header, before: Counters): Promise<void> {
  const used = [before.logEpoch, await readLogEpoch(client)];
  let epoch: number;
  do epoch = randomInt(2, 2 ** 31);
  while (used.includes(epoch));
  await client.query('UPDATE "Server" SET "logEpoch" = $1', [epoch]);
  await client.query('DELETE FROM "Event"');
  await client.query(
    `INSERT INTO "Event" ("position", "topics", "change")
     VALUES (greatest($1::bigint, $2::bigint) + 2, '{}', '{"type":"LogRestarted"}')`,
    [before.logHead, header.logHead],
  );
}

async function advanceSequences(client: pg.Client, floors: Record<string, string>): Promise<void> {
  // The lock under which begin_write reserves ids.
  await client.query('SELECT pg_advisory_xact_lock(7884, 2)');
  for (const [name, floor] of Object.entries(floors)) {
    await client.query(
      'SELECT setval(id, greatest(nextval(id), $2::bigint)) FROM to_regclass(quote_ident($1)) id',
      [name, floor],
    );
  }
}

/** Replaces everything with the backup's content in one transaction. Servers may keep running. */
export async function restore(connection: pg.ClientConfig, options: RestoreOptions): Promise<void> {
  await withConnection(connection, async (client) => {
    await catalog.prepareForCopy(client);
    await lockSchema(client);
    refuseNewer(await appliedMigrations(client), 'The database');
    await readArchive(options.file, async (reader) => {
      const header = await reader.header();
      refuseNewer(header.migrations, options.file);
      await client.query('BEGIN ISOLATION LEVEL READ COMMITTED');
      const before = await takeOver(client, options.force);
      await matchSchema(client, header);
      await loadTables(client, header, reader, options.report);
      for (const migration of pendingMigrations(header.migrations))
        await applyMigration(client, migration);
      await restartLog(client, header, before);
      await advanceSequences(client, before.sequences);
      await advanceSequences(client, header.sequences);
      await client.query('COMMIT');
    });
  });
}
