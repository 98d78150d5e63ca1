import type { Database, Reader } from '../db/client.js';
import type { Prisma } from '../db/models.js';
import { toDate, type Micros } from '../lib/time.js';
import type { Change } from './changes.js';
import type { Doorbell } from './doorbell.js';
import type { EventLog } from './log.js';
import { BatchedRows, type Rows } from './rows.js';
import { topicsOf } from './topics.js';

export interface Transaction {
  readonly prisma: Prisma.TransactionClient;
  /** Reads that see this transaction's own writes. */
  readonly rows: Rows;
  /** The database's time once the locks were held. */
  readonly now: Date;
  readonly nowMicros: Micros;
  /** A snowflake above those of every write that held one of these locks before. */
  newId(): string;
  emit(change: Change): void;
}

interface Opening {
  head: bigint;
  first_id: bigint;
  now_us: bigint;
}

/** How many snowflakes begin_write reserves. */
const IDS_PER_WRITE = 4096n;
const TRANSACTION_OPTIONS = { maxWait: 10_000, timeout: 120_000 };

/** Commits data and its events together. Every write goes through here. */
export class Writer {
  private readonly queues = new Map<string, Promise<unknown>>();

  constructor(
    private readonly db: Database,
    private readonly log: EventLog,
    private readonly doorbell: Doorbell,
  ) {}

  /**
   * Writes that share a lock name run one after another, across nodes. When `work` starts, the cache
   * holds nothing older than the writes before it; when this resolves, nothing older than this one.
   */
  async run<T>(locks: readonly string[], work: (tx: Transaction) => Promise<T>): Promise<T> {
    const result = await this.commit(locks, work);
    await this.announce();
    return result;
  }

  /** The first half of `run`. Answer nobody before `announce` is done. */
  commit<T>(locks: readonly string[], work: (tx: Transaction) => Promise<T>): Promise<T> {
    return this.inTurn(locks[0], () => this.transact(locks, work));
  }

  /** Has the caches and subscribers of all nodes take in what was committed. */
  announce(): Promise<void> {
    this.doorbell.ring();
    return this.log.catchUp();
  }

  /** Waiting here rather than in PostgreSQL keeps one busy lock from taking every connection. */
  private inTurn<T>(lock: string | undefined, start: () => Promise<T>): Promise<T> {
    if (lock === undefined) return start();
    const result = (this.queues.get(lock) ?? Promise.resolve()).then(start);
    const leave = (): void => {
      if (this.queues.get(lock) === done) this.queues.delete(lock);
    };
    const done = result.then(leave, leave);
    this.queues.set(lock, done);
    return result;
  }

  private transact<T>(locks: readonly string[], work: (tx: Transaction) => Promise<T>): Promise<T> {
    return this.db.prisma.$transaction(async (prisma) => {
      const [opening] = await prisma.$queryRaw<[Opening]>`
        /* prepared */ SELECT * FROM begin_write(${locks}::text[])`;
      if (opening.head > this.log.head) await this.log.catchUp();

      const read: Reader = (text, values = []) => prisma.$queryRawUnsafe(text, ...values);
      const changes: Change[] = [];
      let usedIds = 0n;
      const result = await work({
        prisma,
        rows: new BatchedRows(read),
        now: toDate(opening.now_us),
        nowMicros: opening.now_us,
        newId() {
          if (usedIds === IDS_PER_WRITE) throw new Error('A write has used up its ids.');
          return String(opening.first_id + usedIds++);
        },
        emit: (change) => changes.push(change),
      });

      if (changes.length > 0) {
        const events = JSON.stringify(
          changes.map((change) => ({ topics: topicsOf(change), change })),
        );
        await prisma.$executeRaw`
          /* prepared */ INSERT INTO "EventOutbox" ("events") VALUES (${events}::jsonb)`;
      }
      return result;
    }, TRANSACTION_OPTIONS);
  }
}
