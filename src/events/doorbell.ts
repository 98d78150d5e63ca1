import { randomUUID } from 'node:crypto';
import pg from 'pg';
import type { Database } from '../db/client.js';
import { coalesce } from '../lib/coalesce.js';

/** Tells other nodes that the log has grown. A missed ring only delays them until they next look. */
export class Doorbell {
  private readonly id = randomUUID();
  private listener: pg.Client | undefined;
  private lastRing: Promise<void> = Promise.resolve();

  private readonly notify = coalesce(async () => {
    await this.db.read(`SELECT pg_notify('tutti', $1)`, [this.id], 'ring').catch(() => undefined);
  });

  constructor(private readonly db: Database) {}

  ring(): void {
    this.lastRing = this.notify();
  }

  /** Does nothing while it listens, so calling it regularly restores a lost connection. */
  async listen(onRing: () => void): Promise<void> {
    if (this.listener) return;
    const client = new pg.Client({
      ...this.db.connection,
      connectionTimeoutMillis: 2000,
      keepAlive: true,
    });
    const forget = (): void => {
      if (this.listener === client) this.listener = undefined;
    };
    this.listener = client;
    client.on('error', forget).on('end', forget);
    client.on('notification', ({ payload }) => {
      if (payload !== this.id) onRing();
    });
    try {
      await client.connect();
      await client.query('LISTEN tutti');
    } catch (error) {
      forget();
      await client.end();
      throw error;
    }
  }

  async close(): Promise<void> {
    await this.lastRing;
    await this.listener?.end();
  }
}
