import type pg from 'pg';
import type { Logger } from '../lib/logger.js';
import { OperatorError } from '../lib/operator-error.js';
import { errorLine } from '../lib/system-error.js';
import { withConnection } from './connect.js';
import type { Role } from './embedded/folder-lock.js';
import { openEmbedded } from './embedded/open-embedded.js';

export interface DatabaseOptions {
  databaseUrl?: string | undefined;
  dataDir: string;
  /** A command uses the embedded PostgreSQL of a running server, or else starts it for itself. */
  role: Role;
  logger: Logger;
}

export interface OpenDatabase {
  connection: pg.ClientConfig;
  /** Stops the embedded PostgreSQL, if this process started it. Close your connections first. */
  close(): Promise<void>;
}

const OLDEST_MAJOR_VERSION = 15;

interface Facts {
  major: number;
  encoding: string;
}

async function readFacts(client: pg.Client): Promise<Facts | undefined> {
  const { rows } = await client.query<Facts>(
    `SELECT current_setting('server_version_num')::int / 10000 AS major,
            current_setting('server_encoding') AS encoding`,
  );
  return rows[0];
}

async function checkOutsideDatabase(connection: pg.ClientConfig): Promise<void> {
  const facts = await withConnection(connection, readFacts).catch((error: unknown) => {
    throw new OperatorError(`Cannot reach the database in DATABASE_URL: ${errorLine(error)}.`);
  });
  if (!facts || facts.major < OLDEST_MAJOR_VERSION) {
    throw new OperatorError(
      `The database in DATABASE_URL must be PostgreSQL ${OLDEST_MAJOR_VERSION} or later.`,
    );
  }
  if (facts.encoding !== 'UTF8') {
    throw new OperatorError(
      `The database in DATABASE_URL has the encoding ${facts.encoding}; Tutti needs UTF8.`,
    );
  }
}

/** Left in the URL, `options` would replace the ones that Tutti adds. */
function connectionTo(url: string): pg.ClientConfig {
  const [, base = url, query] = /^([^?]*)\?(.*)$/.exec(url) ?? [];
  const parameters = new URLSearchParams(query);
  const given = parameters.get('options') ?? '';
  parameters.delete('options');
  return {
    connectionString: given === '' ? url : `${base}?${parameters.toString()}`,
    // Prisma names this schema, so plain SQL must not find another first.
    options: `${given} -c search_path=public`,
  };
}

export async function openDatabase(options: DatabaseOptions): Promise<OpenDatabase> {
  if (options.databaseUrl === undefined) {
    return openEmbedded(options.dataDir, options.role, options.logger);
  }
  // An unescaped "/", "?" or "#" in a password makes part of it the host, which errors quote.
  if (/^[^/]*\/\/[^/?#@]*:[^/?#@]*[/?#][^=]*@/.test(options.databaseUrl)) {
    throw new OperatorError('Bad setting: percent-encode the password in DATABASE_URL.');
  }
  const connection = connectionTo(options.databaseUrl);
  await checkOutsideDatabase(connection);
  return { connection, close: () => Promise.resolve() };
}
