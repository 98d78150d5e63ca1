import { randomUUID } from 'node:crypto';
import { countApiTokenUse } from '../accounts/api-token-usage.js';
import { identify } from '../accounts/identify.js';
import { startOnce } from '../community/first-start.js';
import { Database } from '../db/client.js';
import { migrate } from '../db/migrate.js';
import { openDatabase, type DatabaseOptions } from '../db/open.js';
import { Doorbell } from '../events/doorbell.js';
import { EventLog } from '../events/log.js';
import { Store } from '../events/store.js';
import { Writer } from '../events/writer.js';
import type { Services } from '../graph/context.js';
import { Graph } from '../graph/graph.js';
import { RateLimiter } from '../graph/rate-limiter.js';
import type { Logger } from '../lib/logger.js';
import { schema } from '../schema.js';
import type { Settings } from './settings.js';

/** The graph on its database, without any transport. */
export interface Runtime {
  graph: Graph;
  services: Services;
  doorbell: Doorbell;
  /** The first admin's password, if this start made the account and generated it. */
  generatedAdminPassword: string | undefined;
  close(): Promise<void>;
}

export async function openRuntime(
  settings: Settings,
  role: DatabaseOptions['role'],
  logger: Logger,
): Promise<Runtime> {
  const postgres = await openDatabase({ ...settings, role, logger });
  const db = new Database(postgres.connection);
  const log = new EventLog(db);
  const store = new Store(db.read, log, settings.cacheMegabytes * 2 ** 20);
  const doorbell = new Doorbell(db);
  // The cache comes first: subscribers must read what their event changed.
  log.listen(store);
  const services: Services = {
    nodeId: randomUUID(),
    db,
    log,
    store,
    writer: new Writer(db, log, doorbell),
    rateLimiter: new RateLimiter(settings.rateLimit),
    policy: settings,
    logger,
    identify,
  };
  async function close(): Promise<void> {
    try {
      await doorbell.close();
      await db.close();
    } finally {
      await postgres.close();
    }
  }

  try {
    await migrate(postgres.connection);
    await log.open();
    const first = await startOnce(services, {
      username: settings.adminUsername,
      password: settings.adminPassword,
    });
    const generatedAdminPassword =
      settings.adminPassword === undefined ? first?.password : undefined;
    return {
      graph: new Graph(schema, services, countApiTokenUse),
      services,
      doorbell,
      generatedAdminPassword,
      close,
    };
  } catch (error) {
    await close();
    throw error;
  }
}
