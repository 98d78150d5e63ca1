import type { Database, Reader } from '../db/client.js';
import { coalesce } from '../lib/coalesce.js';
import type { LoggedEvent } from './changes.js';

export interface LogListener {
  /** Called once for every event, in order. */
  onEvents(events: readonly LoggedEvent[]): void;
  /** Events were missed, after a restore or an outage longer than the log's retention. */
  onGap(): void;
}

const PAGE = 1000;
const PRUNE_PAGE = 10_000;

export async function readHead(read: Reader): Promise<bigint> {
  const [row] = await read<{ head: bigint | null }>('SELECT max("position") AS head FROM "Event"');
  return row?.head ?? 0n;
}

/** This node's place in the event log. */
export class EventLog {
  /** The position of the last event that the listeners have seen. */
  head = 0n;

  /** Resolves once the listeners have seen everything that was committed before the call. */
  readonly catchUp: () => Promise<void> = coalesce(() => this.readToEnd());

  private readonly listeners: LogListener[] = [];

  constructor(private readonly db: Database) {}

  async open(): Promise<void> {
    this.head = await readHead(this.db.readLog);
  }

  /** Listeners are called in the order they were added. */
  listen(listener: LogListener): void {
    this.listeners.push(listener);
  }

  /** The events on any of the topics in (after, upTo], or null if some of that range is pruned. */
  async replay(topics: string[], after: bigint, upTo: bigint): Promise<LoggedEvent[] | null> {
    const events = await this.db.read<LoggedEvent>(
      `SELECT "position", "topics", "change" FROM "Event"
       WHERE "position" > $1 AND "position" <= $2 AND ("topics" && $3 OR "position" = $1 + 1)
       ORDER BY "position"`,
      [after, upTo, topics],
    );
    return events[0]?.position === after + 1n ? events : null;
  }

  /** Removes old events from the start of the log. The newest stays: it carries the position. */
  async prune(retentionHours: number): Promise<void> {
    let removed: number;
    do {
      removed = await this.db.prisma.$executeRaw`
        WITH oldest AS (SELECT "position", "createdAt" FROM "Event" ORDER BY 1 LIMIT ${PRUNE_PAGE})
        DELETE FROM "Event"
        WHERE "position" < (SELECT max("position") FROM "Event")
          AND "position" <= (SELECT max("position") FROM oldest
                             WHERE "createdAt" < now() - make_interval(hours => ${retentionHours}))`;
    } while (removed === PRUNE_PAGE);
  }

  private async readToEnd(): Promise<void> {
    let events: LoggedEvent[];
    do {
      events = await this.db.readLog<LoggedEvent>(
        `SELECT "position", "topics", "change" FROM "Event"
         WHERE "position" > $1 ORDER BY "position" LIMIT ${PAGE}`,
        [this.head],
        'log',
      );
      const last = events.at(-1);
      if (!last) return;
      const hasGap = last.position !== this.head + BigInt(events.length);
      this.head = last.position;
      for (const listener of this.listeners) {
        if (hasGap) listener.onGap();
        else listener.onEvents(events);
      }
    } while (events.length === PAGE);
  }
}
