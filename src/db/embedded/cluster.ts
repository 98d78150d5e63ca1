import { spawn } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { text } from 'node:stream/consumers';
import { OperatorError } from '../../lib/operator-error.js';
import { errorCode, errorLine } from '../../lib/system-error.js';
import { handOver, runIn, type Account } from './account.js';
import type { Binaries } from './binaries.js';

export const CLUSTER_FOLDER = 'postgres';
export const SUPERUSER = 'tutti';

const DRAFT_PREFIX = 'postgres-draft-';

/** Full-text search folds case by the C library's rules, and systems name theirs differently. */
const CHARACTER_LOCALES = ['C.UTF-8', 'en_US.UTF-8', 'C'];

async function initdb(
  folder: string,
  binaries: Binaries,
  account: Account | undefined,
): Promise<void> {
  const { pgdata, options } = runIn(folder, account);
  // Trust is safe: the only way in is a socket inside this folder, which has mode 0700.
  const flags = ['--auth-local=trust', '--auth-host=reject', '--encoding=UTF8', '--locale=C'];
  let complaint = '';
  for (const locale of CHARACTER_LOCALES) {
    const child = spawn(
      binaries.initdb,
      ['-D', pgdata, '-U', SUPERUSER, '--data-checksums', ...flags, `--lc-ctype=${locale}`],
      { ...options, stdio: ['ignore', 'ignore', 'pipe'] },
    );
    [complaint] = await Promise.all([text(child.stderr), once(child, 'close')]);
    if (child.exitCode === 0) return;
    if (!complaint.includes('invalid locale')) break;
  }
  throw new OperatorError(`Cannot create the embedded database: ${errorLine(complaint)}`);
}

/** Builds the cluster under another name, so that it exists either whole or not at all. */
async function createCluster(
  clusterDir: string,
  binaries: Binaries,
  account: Account | undefined,
): Promise<void> {
  const dataDir = dirname(clusterDir);
  for (const name of await fs.readdir(dataDir)) {
    if (!name.startsWith(DRAFT_PREFIX)) continue;
    // Its initdb may outlive a killed server and still be writing; a leftover does no harm.
    await fs.rm(join(dataDir, name), { recursive: true, maxRetries: 3 }).catch(() => undefined);
  }
  const draft = await fs.mkdtemp(join(dataDir, DRAFT_PREFIX));
  handOver(draft, account);
  await initdb(draft, binaries, account);
  await fs.rename(draft, clusterDir);
  const folder = await fs.open(dataDir);
  await folder.sync().finally(() => folder.close());
}

/** Creates the cluster if there is none, and checks that these binaries can run it. */
export async function ensureCluster(
  clusterDir: string,
  binaries: Binaries,
  account: Account | undefined,
): Promise<void> {
  let version: string;
  try {
    version = (await fs.readFile(join(clusterDir, 'PG_VERSION'), 'utf8')).trim();
  } catch (error) {
    if (errorCode(error) !== 'ENOENT') throw error;
    await createCluster(clusterDir, binaries, account);
    return;
  }
  if (version !== binaries.majorVersion) {
    throw new OperatorError(
      `${clusterDir} was made by PostgreSQL ${version}, but this Tutti embeds ${binaries.majorVersion}. ` +
        'Run "tutti backup" with the Tutti that made it, then "tutti restore" into a new DATA_DIR.',
    );
  }
  // A copied folder often has the copier's mode and owner, which PostgreSQL refuses.
  await fs.chmod(clusterDir, 0o700);
  handOver(clusterDir, account);
}
