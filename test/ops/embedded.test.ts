import { spawn } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { chooseAccount } from '../../src/db/embedded/account.js';
import { openDatabase } from '../../src/db/open.js';
import { createLogger } from '../../src/lib/logger.js';
import { sql, tempFolder } from './databases.js';
import { postmasterPid, processesIn } from './processes.js';

let root: string;
let dataDir: string;
let log = '';
const logger = createLogger('debug', { write: (line) => (log += line) });

async function open(role: 'server' | 'command' = 'server', folder = dataDir) {
  const database = await openDatabase({ databaseUrl: undefined, dataDir: folder, role, logger });
  onTestFinished(() => database.close());
  return database;
}

// The tests share one cluster. Its path is too long for a socket, under a folder of mode 0700.
beforeAll(() => {
  root = fs.mkdtempSync('/tmp/tutti-ops-');
  dataDir = join(root, `a folder, with 'quotes' and ${'ü'.repeat(60)}`);
});

afterAll(() => fs.rmSync(root, { recursive: true }));

test('what an interrupted first start left behind is replaced', async () => {
  fs.mkdirSync(join(dataDir, 'postgres-draft-abc123', 'base'), { recursive: true });

  const database = await open();
  await database.close();

  expect(fs.readdirSync(dataDir)).toEqual(['postgres']);
  expect(fs.statSync(root).mode & 0o777).toBe(0o700);
  expect(processesIn(dataDir)).toEqual([]);
});

test('it is durable, private, and folds the case of non-ASCII words', async () => {
  const { connection } = await open();

  const [facts] = await sql(
    connection,
    `SELECT current_setting('fsync') AS fsync, current_setting('listen_addresses') AS addresses,
            to_tsvector('simple', 'ÄPFEL Привет')::text AS words`,
  );

  expect(facts).toEqual({ fsync: 'on', addresses: '', words: "'äpfel':1 'привет':2" });
  expect(fs.statSync(join(dataDir, 'postgres')).mode & 0o777).toBe(0o700);
});

test("PostgreSQL's log holds no value from a failed statement", async () => {
  const database = await open();

  await expect(sql(database.connection, `SELECT 'my diary'::int`)).rejects.toThrow('my diary');
  await database.close();

  expect(log).toContain('shutting down');
  expect(log).not.toContain('my diary');
});

test("a command uses a running server's PostgreSQL and leaves it running", async () => {
  const server = await open();
  const pid = postmasterPid(dataDir);

  const command = await open('command');
  expect(await sql(command.connection, 'SELECT 1 AS one')).toEqual([{ one: 1 }]);
  await command.close();

  expect(await sql(server.connection, 'SELECT 1 AS one')).toEqual([{ one: 1 }]);
  expect(postmasterPid(dataDir)).toBe(pid);
});

test('a server waits for a command that has the folder', async () => {
  const command = await open('command');
  const starting = open();
  await sql(command.connection, 'CREATE TABLE from_command ()');
  await command.close();

  expect(await sql((await starting).connection, 'TABLE from_command')).toEqual([]);
});

test('of servers that start together, exactly one gets the folder', async () => {
  const results = await Promise.allSettled([open(), open(), open()]);

  const refusals = results.flatMap((result) => ('reason' in result ? result.reason.message : []));
  expect(refusals).toEqual(
    Array(2).fill(expect.stringContaining('in use by another Tutti server')),
  );
});

describe('after a crash', () => {
  test('a process that has the old process id neither blocks the start nor is signalled', async () => {
    const { uid, gid } = fs.statSync(join(dataDir, 'postgres'));
    const bystander = spawn('sleep', ['60'], { uid, gid, cwd: '/' });
    onTestFinished(() => void bystander.kill());
    for (const name of ['postmaster.pid', '.s.PGSQL.5432.lock']) {
      fs.writeFileSync(join(dataDir, 'postgres', name), `${bystander.pid}\n`);
    }

    await open();

    bystander.kill('SIGUSR2');
    expect(await once(bystander, 'exit')).toEqual([null, 'SIGUSR2']);
  });

  test.runIf(process.platform === 'linux')(
    'a busy backend does not hold up the restart',
    async () => {
      const { connection } = await open();
      const spin = `DO $$ BEGIN WHILE clock_timestamp() < now() + '25 s' LOOP END LOOP; END $$`;
      const busy = sql(connection, spin).catch((error) => error.message);
      await vi.waitUntil(
        async () =>
          (await sql(connection, 'SELECT FROM pg_stat_activity WHERE query = $1', [spin])).length,
      );

      process.kill(postmasterPid(dataDir), 'SIGKILL');

      expect(await busy).toMatch(/terminated/);
      await vi.waitFor(() => sql(connection, 'SELECT 1'), { timeout: 20_000 });
    },
  );
});

test('a folder from another major version of PostgreSQL is refused and kept', async () => {
  const folder = tempFolder();
  fs.mkdirSync(join(folder, 'postgres'));
  fs.writeFileSync(join(folder, 'postgres', 'PG_VERSION'), '16\n');

  await expect(open('server', folder)).rejects.toThrow(/made by PostgreSQL 16.*tutti backup/);

  expect(fs.readdirSync(folder, { recursive: true })).toEqual(['postgres', 'postgres/PG_VERSION']);
});

test.runIf(process.geteuid?.() === 0)("root makes a cluster for the data folder's owner", () => {
  const folder = tempFolder();
  fs.chownSync(folder, 4321, 8765);
  expect(chooseAccount(join(folder, 'postgres'))).toEqual({ uid: 4321, gid: 8765 });
});
