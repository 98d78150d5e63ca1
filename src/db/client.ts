import { hash } from 'node:crypto';
import { PrismaPg } from '@prisma/adapter-pg';
import pg from 'pg';
import { PrismaClient } from './generated/client.js';

/** Runs SQL that only reads. A named statement is planned once for each connection. */
export type Reader = <Row>(text: string, values?: unknown[], name?: string) => Promise<Row[]>;

const CONNECT_TIMEOUT_MS = 2000;
const WAIT_FOR_CONNECTION_MS = 10_000;

/** These win over the database's own defaults. */
export const SESSION_OPTIONS = [
  // Prisma's adapter shifts times outside UTC, and pg reads only ISO dates.
  '-c TimeZone=UTC -c DateStyle=ISO',
  // A write must see what was committed while it waited for its locks.
  String.raw`-c default_transaction_isolation=read\ committed`,
  // Compiling a short statement costs more than running it.
  '-c jit=off',
  // A prepared statement keeps its plan while a table that was small grows.
  '-c enable_seqscan=off',
  '-c idle_in_transaction_session_timeout=120s',
].join(' ');

const types = new pg.TypeOverrides();
types.setTypeParser(pg.types.builtins.INT8, BigInt);

/** Prisma's SQL has too many forms to keep them all, so a statement asks for it. "" is no name. */
function statementNameGenerator({ sql }: { sql: string }): string {
  return /^\s*\/\* prepared \*\//.test(sql) ? hash('sha1', sql) : '';
}

function readerOn(source: pg.Pool | pg.PoolClient): Reader {
  return async <Row>(text: string, values?: unknown[], name?: string) =>
    (await source.query({ text, values, name, types })).rows as Row[];
}

/**
 * Each kind of work has its own pool. An open write reads through the cache and the log, so with
 * one pool, writes could take every connection and then wait for another.
 */
export class Database {
  readonly prisma: PrismaClient;
  readonly read: Reader;
  readonly readLog: Reader;
  /** Statements sent so far, on all pools. */
  statementCount = 0;
  private readonly pools: pg.Pool[] = [];
  private readonly snapshots: pg.Pool;

  constructor(readonly connection: pg.ClientConfig) {
    const waiting = { connectionTimeoutMillis: WAIT_FOR_CONNECTION_MS };
    const bounded = { ...waiting, statement_timeout: 15_000, query_timeout: 20_000 };
    this.prisma = new PrismaClient({
      adapter: new PrismaPg(this.pool({ max: 8, ...waiting }), { statementNameGenerator }),
    });
    this.read = readerOn(this.pool({ max: 6, ...bounded }));
    this.snapshots = this.pool({ max: 3, ...bounded });
    // Every request starts here, so these timeouts are what makes a 503 quick.
    this.readLog = readerOn(
      this.pool({ max: 1, connectionTimeoutMillis: CONNECT_TIMEOUT_MS, query_timeout: 4000 }),
    );
  }

  /** All reads of `work` see the database as it was at one moment. */
  async snapshot<T>(work: (read: Reader) => Promise<T>): Promise<T> {
    const client = await this.snapshots.connect();
    const read = readerOn(client);
    let last: Promise<unknown> = read('BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY');
    // A connection runs one statement at a time.
    const inTurn: Reader = <Row>(text: string, values?: unknown[], name?: string) => {
      const rows = last.then(() => read<Row>(text, values, name));
      last = rows;
      return rows;
    };
    try {
      return await work(inTurn);
    } finally {
      const ended = inTurn('COMMIT');
      last = Promise.reject(new Error('The snapshot has ended.'));
      last.catch(() => undefined);
      client.release(
        await ended.then(
          () => false,
          () => true,
        ),
      );
    }
  }

  async close(): Promise<void> {
    await this.prisma.$disconnect();
    await Promise.all(this.pools.map((pool) => pool.end()));
  }

  private pool(config: pg.PoolConfig): pg.Pool {
    const pool = new pg.Pool({
      keepAlive: true,
      idleTimeoutMillis: 60_000,
      ...this.connection,
      options: `${this.connection.options ?? ''} ${SESSION_OPTIONS}`,
      ...config,
    });
    // A lost connection also fails its statement, which is where it gets reported.
    pool.on('error', () => undefined);
    pool.on('connect', (client) => {
      client.on('error', () => undefined);
      const query = client.query.bind(client) as (...args: unknown[]) => unknown;
      const counted = (...args: unknown[]): unknown => {
        this.statementCount += 1;
        return query(...args);
      };
      client.query = counted as typeof client.query;
    });
    this.pools.push(pool);
    return pool;
  }
}
