import { spawn, type ChildProcess } from 'node:child_process';
import { createInterface } from 'node:readline';
import type { Logger } from '../../lib/logger.js';
import { OperatorError } from '../../lib/operator-error.js';
import { runIn, type Account } from './account.js';

/** No TCP port is opened; the number only names the socket. */
export const PORT = 5432;
export const SOCKET_NAME = `.s.PGSQL.${PORT}`;

const CONFIGURATION = {
  listen_addresses: '',
  port: PORT,
  unix_socket_directories: '.',
  unix_socket_permissions: '0700',
  fsync: 'on',
  synchronous_commit: 'on',
  timezone: 'UTC',
  max_connections: 100,
  jit: 'off',
  max_parallel_workers_per_gather: 0,
  random_page_cost: 1.1,
  // The text, detail and statement of an ERROR can all quote users' values. "log" ranks above it.
  log_min_messages: 'log',
  log_min_error_statement: 'panic',
  log_error_verbosity: 'terse',
  log_line_prefix: '%e ',
  lc_messages: 'C',
};

export interface Postmaster {
  exited: Promise<void>;
  stop(): Promise<void>;
}

/** Stops PostgreSQL if this process dies, which closes the pipe before a line was sent. */
function tieToThisProcess(postgres: ChildProcess): void {
  if (postgres.pid === undefined) return;
  const watcher = spawn('/bin/sh', ['-c', 'read _ || kill -INT "$0"', String(postgres.pid)], {
    cwd: '/',
    detached: true,
    stdio: ['pipe', 'ignore', 'ignore'],
  });
  // Without the watcher, the next start stops what was left.
  watcher.on('error', () => undefined);
  watcher.stdin.on('error', () => undefined);
  postgres.once('exit', () => watcher.stdin.end('\n'));
}

/** Class 57 tells a client that PostgreSQL is starting or stopping, and 08 that a client left. */
function failureIn(line: string): string | undefined {
  if (/^(57|08)/.test(line)) return undefined;
  return /^\w{5} (?:FATAL|PANIC): +(.*)|^postgres: (.*)/.exec(line)?.slice(1).join('');
}

/** Resolves once PostgreSQL accepts connections, however long its crash recovery takes. */
export function startPostmaster(
  program: string,
  clusterDir: string,
  account: Account | undefined,
  logger: Logger,
): Promise<Postmaster> {
  const { pgdata, options } = runIn(clusterDir, account);
  const flags = Object.entries(CONFIGURATION).map(([name, value]) => `--${name}=${value}`);
  const child = spawn(program, ['-D', pgdata, ...flags], {
    ...options,
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  tieToThisProcess(child);

  const exited = new Promise<void>((resolve) => child.once('exit', resolve));
  async function stop(): Promise<void> {
    child.kill('SIGINT');
    await exited;
  }

  return new Promise((resolve, reject) => {
    let ready = false;
    let failure: string | undefined;
    createInterface(child.stderr).on('line', (line) => {
      const problem = failureIn(line);
      failure ??= problem;
      logger[ready && problem ? 'warn' : 'debug']({ source: 'postgres' }, line);
      if (!line.endsWith('database system is ready to accept connections')) return;
      ready = true;
      resolve({ exited, stop });
    });
    child.on('error', reject);
    child.once('close', (code, signal) => {
      const reason = failure ?? `it ended with ${signal ?? `status ${String(code)}`}`;
      reject(new OperatorError(`The embedded PostgreSQL did not start: ${reason}.`));
    });
  });
}
