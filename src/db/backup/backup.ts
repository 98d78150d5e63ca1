import { randomBytes } from 'node:crypto';
import { open, rename, rm, stat, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import type pg from 'pg';
import { to as copyTo } from 'pg-copy-streams';
import { OperatorError } from '../../lib/operator-error.js';
import { errorLine } from '../../lib/system-error.js';
import { withConnection } from '../connect.js';
import { appliedMigrations, refuseNewer } from '../migrate.js';
import { encodeArchive, FORMAT_VERSION, type Header } from './archive.js';
import * as catalog from './catalog.js';
import { withProgress, type Report } from './progress.js';

export interface BackupOptions {
  file: string;
  report: Report;
  signal?: AbortSignal;
}

/** Opens the snapshot that the whole backup is read from. Writes go on beside it. */
async function beginSnapshot(client: pg.Client): Promise<Header> {
  const names = (await catalog.listTables(client)).map((table) => table.name);
  if (names.length === 0) throw new OperatorError('The database holds no Tutti data to back up.');
  await client.query('BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY');
  // Before the first query: a restore that committed after the snapshot would look like no rows.
  await client.query(`LOCK ${catalog.quoteAll(names)} IN ACCESS SHARE MODE`);
  const migrations = await appliedMigrations(client);
  refuseNewer(migrations, 'The database');
  return {
    format: FORMAT_VERSION,
    createdAt: new Date().toISOString(),
    migrations,
    logHead: await catalog.readLogHead(client),
    sequences: await catalog.readSequences(client),
    tables: (await catalog.listTables(client)).filter(catalog.isSaved),
  };
}

/** `file` keeps its old content until the new one is whole and on disk. */
async function replaceFile(file: string, content: AsyncIterable<Buffer>): Promise<void> {
  const draft = `${file}.${randomBytes(4).toString('hex')}.partial`;
  const handle = await open(draft, 'wx', 0o600).catch((error: unknown) => {
    throw new OperatorError(`Cannot write ${file}: ${errorLine(error).replace(draft, file)}.`);
  });
  try {
    await writeFile(handle, content);
    await handle.sync();
    await rename(draft, file);
  } finally {
    await handle.close();
    await rm(draft, { force: true });
  }
  const folder = await open(dirname(file));
  await folder.sync().finally(() => folder.close());
}

/** Saves the whole server as it was at one moment. */
export async function backUp(connection: pg.ClientConfig, options: BackupOptions): Promise<void> {
  const { file, report, signal } = options;
  const existing = await stat(file).catch(() => undefined);
  if (existing && !existing.isFile()) throw new OperatorError(`${file} is not a regular file.`);

  await withConnection(connection, async (client) => {
    await catalog.prepareForCopy(client);
    const archive = encodeArchive(await beginSnapshot(client), (table) => {
      const rows = client.query(copyTo(`COPY ${catalog.copyTarget(table)} TO STDOUT`));
      return withProgress(table.name, rows, report);
    });
    let written = Promise.resolve();
    try {
      await pipeline(
        archive,
        createGzip({ level: 3 }),
        (bytes: AsyncIterable<Buffer>) => (written = replaceFile(file, bytes)),
        { signal },
      );
    } finally {
      // A failed pipeline does not wait for the draft to be removed.
      await written.catch(() => undefined);
    }
  });
}
