import { execFileSync } from 'node:child_process';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { TestProject } from 'vitest/node';
import { withConnection } from '../../src/db/connect.js';
import { migrate } from '../../src/db/migrate.js';
import { openDatabase } from '../../src/db/open.js';
import { createLogger } from '../../src/lib/logger.js';

declare module 'vitest' {
  export interface ProvidedContext {
    /** May create databases. Change its path to reach one; its `host` parameter names a socket. */
    adminDatabaseUrl: string;
    /** A migrated, empty database for CREATE DATABASE ... TEMPLATE. */
    templateDatabase: string;
  }
}

const TEMPLATE = 'tutti_template';

/** Starts one PostgreSQL for the whole run. */
export default async function setup(project: TestProject) {
  // Tests that start real processes run dist/.
  execFileSync(process.execPath, ['scripts/build.js'], { stdio: 'inherit' });

  const dataDir = await mkdtemp(join(tmpdir(), 'tutti-test-'));
  const logger = createLogger('error');
  const database = await openDatabase({ databaseUrl: undefined, dataDir, role: 'server', logger });
  async function teardown() {
    await database.close();
    await rm(dataDir, { recursive: true });
  }

  const { connection } = database;
  try {
    await withConnection(connection, (client) => client.query(`CREATE DATABASE ${TEMPLATE}`));
    await migrate({ ...connection, database: TEMPLATE });
    // The tests that crash PostgreSQL start their own, which waits for the disk.
    await withConnection(connection, (client) =>
      client.query('ALTER ROLE ALL SET synchronous_commit = off'),
    );
  } catch (error) {
    await teardown();
    throw error;
  }

  const url = new URL(`postgres://${connection.user}@localhost:${connection.port}/postgres`);
  url.searchParams.set('host', String(connection.host));
  url.searchParams.set('sslmode', 'disable');
  project.provide('adminDatabaseUrl', url.href);
  project.provide('templateDatabase', TEMPLATE);
  return teardown;
}
