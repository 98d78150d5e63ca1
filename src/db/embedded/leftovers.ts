import { readdir, readFile, readlink, realpath, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { OperatorError } from '../../lib/operator-error.js';
import { errorCode } from '../../lib/system-error.js';
import { SOCKET_NAME } from './postmaster.js';
import { isListening } from './sockets.js';

const SHUTDOWN_PATIENCE_MS = 60_000;

function signal(pid: number, name: NodeJS.Signals): void {
  try {
    process.kill(pid, name);
  } catch (error) {
    if (errorCode(error) !== 'ESRCH') throw error;
  }
}

async function stopPostmaster(pid: number, socketPath: string): Promise<void> {
  if (pid > 1) signal(pid, 'SIGINT');
  const deadline = Date.now() + SHUTDOWN_PATIENCE_MS;
  while (await isListening(socketPath)) {
    if (Date.now() > deadline) {
      throw new OperatorError(`The PostgreSQL of an earlier run (process ${pid}) does not stop.`);
    }
    await sleep(20);
  }
}

/**
 * A busy backend does not notice that its postmaster died, and PostgreSQL refuses to start until
 * it has gone. Where there is no /proc to find it by, the start waits for it.
 */
async function killOrphanedBackends(clusterDir: string): Promise<void> {
  if (process.platform !== 'linux') return;
  const folder = await realpath(clusterDir);
  for (const pid of (await readdir('/proc')).filter((name) => /^\d+$/.test(name))) {
    if ((await readlink(`/proc/${pid}/cwd`).catch(() => '')) !== folder) continue;
    const program = await readFile(`/proc/${pid}/comm`, 'utf8').catch(() => '');
    if (program === 'postgres\n') signal(Number(pid), 'SIGKILL');
  }
}

/** Clears what a killed server or PostgreSQL left behind. The caller holds the folder's lock. */
export async function clearLeftovers(clusterDir: string): Promise<void> {
  const pidFile = join(clusterDir, 'postmaster.pid');
  const socketPath = join(clusterDir, SOCKET_NAME);
  const record = await readFile(pidFile, 'utf8').catch(() => undefined);
  if (record !== undefined) {
    if (await isListening(socketPath)) await stopPostmaster(parseInt(record, 10), socketPath);
    await killOrphanedBackends(clusterDir);
  }
  // PostgreSQL would believe these files if their process id is a zombie's or has been reused.
  // Its check for shared memory in use still keeps two postmasters off one cluster.
  await rm(pidFile, { force: true });
  await rm(`${socketPath}.lock`, { force: true });
}
