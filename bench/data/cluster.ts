import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { eachLimited } from '../load/each-limited.js';
import type pg from 'pg';
import { withConnection } from '../../src/db/connect.js';
import { openDatabase, type OpenDatabase } from '../../src/db/open.js';
import { createLogger } from '../../src/lib/logger.js';
import { ROOT, type Contestants } from '../harness/contestants.js';
import { FULL, seedSql, tenthOf } from './seed.js';
import { BULK_SETTINGS, helpersSql } from './sql-helpers.js';

const SIZES = { full: FULL, tenth: tenthOf(FULL) };

export type SetName = keyof typeof SIZES;

export class Database {
  /** Counts the writes that load has made to it, so that none repeats the one before. */
  writes = 0;

  constructor(
    readonly connection: pg.ClientConfig,
    readonly set: SetName,
  ) {}

  get size(): typeof FULL {
    return SIZES[this.set];
  }

  /** Points a server at this database, or at a relay whose socket is in `socketFolder`. */
  settings(socketFolder = this.connection.host): { DATABASE_URL: string } {
    const { user = '', database = '', port = 0 } = this.connection;
    const host = encodeURIComponent(socketFolder ?? '');
    return { DATABASE_URL: `postgres://${user}@localhost:${port}/${database}?host=${host}` };
  }

  rows<Row extends pg.QueryResultRow>(sql: string, values?: unknown[]): Promise<Row[]> {
    return withConnection(
      this.connection,
      async (client) => (await client.query<Row>(sql, values)).rows,
    );
  }

  async count(fromAndWhere: string, values?: unknown[]): Promise<number> {
    const [row] = await this.rows<{ count: string }>(
      `SELECT count(*) FROM ${fromAndWhere}`,
      values,
    );
    return Number(row?.count);
  }

  /** Runs SQL that uses the seed's helpers. Building the indexes afterwards is much quicker. */
  async fill(parts: readonly string[]): Promise<void> {
    const indexes = await this.rows<{ indexname: string; indexdef: string }>(
      `SELECT indexname, indexdef FROM pg_indexes
       WHERE schemaname = 'public' AND indexname NOT LIKE '%pkey' ORDER BY indexdef NOT LIKE '% gin %'`,
    );
    const runAll = (scripts: readonly string[]): Promise<unknown> =>
      eachLimited(availableParallelism(), scripts, (sql) => this.rows(BULK_SETTINGS + sql));
    await this.rows(indexes.map(({ indexname }) => `DROP INDEX "${indexname}";`).join(''));
    await runAll(parts.map((sql) => helpersSql() + sql));
    await runAll(indexes.map(({ indexdef }) => indexdef));
    await this.settle();
  }

  /** Leaves no upkeep that could disturb a round. */
  async settle(): Promise<void> {
    await this.rows('VACUUM (ANALYZE)');
    await this.rows('CHECKPOINT');
  }
}

/** Changes when kept data would no longer be what seeding makes. */
function fingerprint(set: SetName): string {
  const migrations = join(ROOT, 'prisma/migrations');
  const hash = createHash('sha256').update(helpersSql() + seedSql(SIZES[set]).join());
  for (const name of readdirSync(migrations, { recursive: true, encoding: 'utf8' }).sort()) {
    if (name.endsWith('.sql')) hash.update(readFileSync(join(migrations, name)));
  }
  return hash.digest('hex');
}

/**
 * One embedded PostgreSQL for all contestants. Reads use the seeded databases themselves. Writes
 * go to copies, one for each contestant, so a baseline never writes behind Tutti's back.
 */
export class Cluster {
  private readonly copies = new Map<string, Database>();

  private constructor(
    private readonly postgres: OpenDatabase,
    private readonly contestants: Contestants,
  ) {}

  static async open(dataDir: string, contestants: Contestants): Promise<Cluster> {
    const logger = createLogger('warn');
    const postgres = await openDatabase({
      databaseUrl: undefined,
      dataDir,
      role: 'server',
      logger,
    });
    return new Cluster(postgres, contestants);
  }

  async seeded(set: SetName): Promise<Database> {
    const database = this.database(`${set}_set`, set);
    const [kept] = await this.admin<{ note: string | null }>(
      `SELECT shobj_description(oid, 'pg_database') AS note FROM pg_database WHERE datname = '${set}_set'`,
    );
    if (kept?.note === fingerprint(set)) return database;

    console.error(`Seeding the ${set} set...`);
    await this.recreate(`${set}_set`, 'template0');
    const firstStart = await this.contestants.tutti(database.settings());
    await firstStart.stop();
    await database.fill(seedSql(database.size));
    await this.admin(`COMMENT ON DATABASE ${set}_set IS '${fingerprint(set)}'`);
    return database;
  }

  /** Made once in a run. No server may be using the seeded set at that time. */
  async copyFor(owner: 'tutti' | 'baseline' | 'plans', set: SetName): Promise<Database> {
    const name = `${set}_for_${owner}`;
    const made = this.copies.get(name);
    if (made) return made;
    await this.seeded(set);
    await this.recreate(name, `${set}_set`);
    const copy = this.database(name, set);
    this.copies.set(name, copy);
    return copy;
  }

  async describe(): Promise<string> {
    const [row] = await this.admin<{ text: string }>(
      `SELECT format('PostgreSQL %s with fsync %s', current_setting('server_version'),
        current_setting('fsync')) AS text`,
    );
    return row?.text ?? '';
  }

  async close(): Promise<void> {
    try {
      for (const name of this.copies.keys()) await this.drop(name);
    } finally {
      await this.postgres.close();
    }
  }

  private database(name: string, set: SetName): Database {
    return new Database({ ...this.postgres.connection, database: name }, set);
  }

  private admin<Row extends pg.QueryResultRow>(sql: string): Promise<Row[]> {
    return this.database('postgres', 'full').rows<Row>(sql);
  }

  private async drop(name: string): Promise<void> {
    await this.admin(`DROP DATABASE IF EXISTS ${name} WITH (FORCE)`);
  }

  private async recreate(name: string, template: string): Promise<void> {
    await this.drop(name);
    await this.admin(`CREATE DATABASE ${name} TEMPLATE ${template} STRATEGY FILE_COPY`);
  }
}
