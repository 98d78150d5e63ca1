import { existsSync } from 'node:fs';
import type { Command } from 'commander';
import pg from 'pg';
import { backUp } from '../db/backup/backup.js';
import { checkBackup, restore } from '../db/backup/restore.js';
import { openDatabase } from '../db/open.js';
import { createLogger } from '../lib/logger.js';
import { OperatorError } from '../lib/operator-error.js';
import { errorLine } from '../lib/system-error.js';
import type { Settings } from '../server/settings.js';
import { readSettings } from './read-settings.js';

function report(line: string): void {
  process.stderr.write(`${line}\n`);
}

/** The text of a data error (class 22) quotes the value, which may be private. */
function describeFailure(error: unknown): string {
  const quotesValue = error instanceof pg.DatabaseError && error.code?.startsWith('22');
  return quotesValue
    ? `PostgreSQL refused a value (error ${String(error.code)})`
    : errorLine(error);
}

/** Does not migrate: a backup saves the database as it is, and a restore sets the schema itself. */
async function onDatabase(
  settings: Settings,
  task: string,
  work: (connection: pg.ClientConfig) => Promise<void>,
): Promise<void> {
  const logger = createLogger(settings.logLevel, process.stderr);
  const database = await openDatabase({ ...settings, role: 'command', logger });
  try {
    await work(database.connection);
  } catch (error) {
    if (error instanceof OperatorError) throw error;
    throw new OperatorError(`The ${task} failed: ${describeFailure(error)}.`);
  } finally {
    await database.close();
  }
}

async function runBackup(file: string): Promise<void> {
  const settings = readSettings();
  if (settings.databaseUrl === undefined && !existsSync(settings.dataDir)) {
    throw new OperatorError(`There is no data in ${settings.dataDir}. Check DATA_DIR.`);
  }
  await onDatabase(settings, 'backup', async (connection) => {
    // Aborting removes the half-written file.
    const interrupt = new AbortController();
    for (const name of ['SIGINT', 'SIGTERM']) {
      process.once(name, () => {
        interrupt.abort();
      });
    }
    await backUp(connection, { file, report, signal: interrupt.signal });
  });
  report(`Saved ${file}. It holds private data and the server's secret: keep it safe.`);
}

async function runRestore(file: string, { force }: { force: boolean }): Promise<void> {
  const settings = readSettings();
  const { createdAt } = await checkBackup(file);
  await onDatabase(settings, 'restore', (connection) =>
    restore(connection, { file, force, report }),
  );
  const target = settings.databaseUrl === undefined ? settings.dataDir : 'DATABASE_URL';
  report(`Restored the backup of ${createdAt} into ${target}.`);
}

export function addBackupCommands(program: Command): void {
  program
    .command('backup')
    .description('save the whole server to a file, also while it runs')
    .argument('<file>', 'the file to write')
    .action(runBackup);
  program
    .command('restore')
    .description('replace the whole server with a backup, also while it runs')
    .argument('<file>', 'a file written by "tutti backup"')
    .option('--force', 'replace a database that already has data', false)
    .action(runRestore);
}
