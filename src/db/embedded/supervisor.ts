import { once } from 'node:events';
import { access } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from '../../lib/logger.js';
import { errorLine } from '../../lib/system-error.js';
import { chooseAccount } from './account.js';
import { prepareBinaries } from './binaries.js';
import { CLUSTER_FOLDER, ensureCluster } from './cluster.js';
import { clearLeftovers } from './leftovers.js';
import { startPostmaster, type Postmaster } from './postmaster.js';

export interface DataFolder {
  path: string;
  /** The same folder, by a name that is short enough for sockets. */
  shortPath: string;
}

const ORPHAN_PATIENCE_MS = 30_000;
const LONGEST_RETRY_DELAY_MS = 5000;

async function outwaitOrphans(start: () => Promise<Postmaster>): Promise<Postmaster> {
  const deadline = Date.now() + ORPHAN_PATIENCE_MS;
  for (;;) {
    try {
      return await start();
    } catch (error) {
      const blocked = errorLine(error).includes('pre-existing shared memory block');
      if (!blocked || Date.now() > deadline) throw error;
      await sleep(50);
    }
  }
}

async function launch(folder: DataFolder, logger: Logger): Promise<Postmaster> {
  const clusterDir = join(folder.path, CLUSTER_FOLDER);
  const account = chooseAccount(clusterDir);
  const binaries = prepareBinaries(folder.path, account);
  try {
    await ensureCluster(clusterDir, binaries, account);
    const postmaster = await outwaitOrphans(async () => {
      await clearLeftovers(join(folder.shortPath, CLUSTER_FOLDER));
      return startPostmaster(binaries.postgres, clusterDir, account, logger);
    });
    return { ...postmaster, exited: postmaster.exited.then(binaries.release) };
  } catch (error) {
    binaries.release();
    throw error;
  }
}

/** Runs PostgreSQL, and starts it again whenever it dies, until the returned function is called. */
export async function supervise(folder: DataFolder, logger: Logger): Promise<() => Promise<void>> {
  const stopping = new AbortController();
  const stopRequested = once(stopping.signal, 'abort');

  async function relaunch(): Promise<Postmaster | undefined> {
    for (let delay = 100; !stopping.signal.aborted; delay *= 2) {
      try {
        // A folder that has vanished must not be replaced by an empty database.
        await access(join(folder.path, CLUSTER_FOLDER, 'PG_VERSION'));
        return await launch(folder, logger);
      } catch (error) {
        logger.error({ err: error }, 'The embedded PostgreSQL did not start; trying again');
        const wait = Math.min(delay, LONGEST_RETRY_DELAY_MS);
        await sleep(wait, undefined, { signal: stopping.signal }).catch(() => undefined);
      }
    }
    return undefined;
  }

  async function watch(first: Postmaster): Promise<void> {
    for (let current: Postmaster | undefined = first; current; current = await relaunch()) {
      await Promise.race([current.exited, stopRequested]);
      if (stopping.signal.aborted) await Promise.all([current.stop(), current.exited]);
      else logger.error('The embedded PostgreSQL stopped; starting it again');
    }
  }

  const watching = watch(await launch(folder, logger));
  return async () => {
    stopping.abort();
    await watching;
  };
}
