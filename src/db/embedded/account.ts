import { execFileSync, type SpawnOptions } from 'node:child_process';
import { lchownSync, readdirSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { OperatorError } from '../../lib/operator-error.js';

/** Whom PostgreSQL runs as when Tutti is root, which PostgreSQL refuses to be. */
export interface Account {
  uid: number;
  gid: number;
}

function idOfNobody(flag: '-u' | '-g'): number {
  try {
    // macOS prints its -2 unsigned.
    return Number(execFileSync('id', [flag, 'nobody'], { encoding: 'utf8', stdio: 'pipe' })) | 0;
  } catch {
    throw new OperatorError(
      'PostgreSQL cannot run as root and there is no user "nobody". Run Tutti as another user.',
    );
  }
}

/** The owner of the cluster or its folder, so that a command run with sudo takes nothing from them. */
export function chooseAccount(clusterDir: string): Account | undefined {
  if (process.geteuid?.() !== 0) return undefined;
  const owner = [clusterDir, dirname(clusterDir)]
    .map((folder) => statSync(folder, { throwIfNoEntry: false }))
    .find((stats) => stats && stats.uid !== 0);
  if (owner) return { uid: owner.uid | 0, gid: owner.gid | 0 };
  return { uid: idOfNobody('-u'), gid: idOfNobody('-g') };
}

/** The folder itself goes last, so that an interrupted handover is repeated. */
export function handOver(folder: string, account: Account | undefined): void {
  if (!account || statSync(folder).uid !== 0) return;
  const names = readdirSync(folder, { recursive: true, encoding: 'utf8' });
  for (const name of [...names, '.']) {
    lchownSync(join(folder, name), account.uid >>> 0, account.gid >>> 0);
  }
}

/**
 * How to run a PostgreSQL program on a cluster. The child enters the folder before it gives up
 * root and then names it through /proc, so it needs no right to pass the folders above.
 */
export function runIn(
  folder: string,
  account: Account | undefined,
): { pgdata: string; options: SpawnOptions } {
  return {
    pgdata: account && process.platform === 'linux' ? '/proc/self/cwd' : folder,
    // Detached, so that Ctrl-C in a terminal reaches only Tutti.
    options: { ...account, cwd: folder, env: { PATH: '/usr/bin:/bin' }, detached: true },
  };
}
