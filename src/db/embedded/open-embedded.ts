import { mkdirSync, realpathSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type pg from 'pg';
import type { Logger } from '../../lib/logger.js';
import { OperatorError } from '../../lib/operator-error.js';
import { errorLine } from '../../lib/system-error.js';
import { withConnection } from '../connect.js';
import { CLUSTER_FOLDER, SUPERUSER } from './cluster.js';
import { tryLockFolder, type Role } from './folder-lock.js';
import { PORT } from './postmaster.js';
import { shortPathTo, type ShortPath } from './sockets.js';
import { supervise, type DataFolder } from './supervisor.js';

type Close = () => Promise<void>;

/** Long enough for two servers that started together, and both stepped back, to settle it. */
const SERVER_PATIENCE_MS = 300;
/** For a command to finish, or for a server's PostgreSQL to come up. */
const PATIENCE_MS = 30_000;

function connectionTo(folder: DataFolder): pg.ClientConfig {
  return {
    host: join(folder.shortPath, CLUSTER_FOLDER),
    port: PORT,
    user: SUPERUSER,
    database: 'postgres',
    // Said outright, or PGSSLMODE in the environment would apply.
    ssl: false,
  };
}

function acceptsConnections(folder: DataFolder): Promise<boolean> {
  return withConnection(connectionTo(folder), () => Promise.resolve(true)).catch(() => false);
}

async function runOrAttach(folder: DataFolder, role: Role, logger: Logger): Promise<Close> {
  const since = Date.now();
  for (;;) {
    const lock = await tryLockFolder(folder.shortPath, role);
    if ('release' in lock) {
      const stop = await supervise(folder, logger).catch((error: unknown) => {
        lock.release();
        throw error;
      });
      return () => stop().finally(lock.release);
    }
    if (role === 'command' && lock.heldBy === 'server' && (await acceptsConnections(folder))) {
      return () => Promise.resolve();
    }
    const rivalServers = role === 'server' && lock.heldBy === 'server';
    if (Date.now() - since > (rivalServers ? SERVER_PATIENCE_MS : PATIENCE_MS)) {
      throw new OperatorError(
        `The data folder ${folder.path} is in use by another Tutti ${lock.heldBy}. Stop it, or set another DATA_DIR.`,
      );
    }
    await sleep(10 + Math.random() * 60);
  }
}

export async function openEmbedded(
  dataDir: string,
  role: Role,
  logger: Logger,
): Promise<{ connection: pg.ClientConfig; close: Close }> {
  if (process.platform === 'win32') {
    throw new OperatorError('On Windows, set DATABASE_URL or run Tutti under WSL.');
  }
  let short: ShortPath | undefined;
  try {
    mkdirSync(dataDir, { recursive: true, mode: 0o700 });
    const path = realpathSync(dataDir);
    short = shortPathTo(path);
    const folder = { path, shortPath: short.path };
    const stop = await runOrAttach(folder, role, logger);
    let closed: Promise<void> | undefined;
    return {
      connection: connectionTo(folder),
      close: () => (closed ??= stop().finally(short?.release)),
    };
  } catch (error) {
    short?.release();
    if (!(error instanceof Error && 'syscall' in error)) throw error;
    throw new OperatorError(`Cannot use the data folder ${dataDir}: ${errorLine(error)}.`);
  }
}
