import type { Database } from '../db/client.js';
import type { EventLog } from '../events/log.js';
import type { Rows } from '../events/rows.js';
import type { Store } from '../events/store.js';
import type { Transaction, Writer } from '../events/writer.js';
import { limits } from '../lib/limits.js';
import type { Logger } from '../lib/logger.js';
import type { MaybePromise } from '../lib/maybe-promise.js';
import { limitExceeded } from './limit-errors.js';
import type { RateLimiter } from './rate-limiter.js';
import { Viewer, type Credential, type Identity } from './viewer.js';

/** The operator's settings that resolvers obey. */
export interface Policy {
  registrationOpen: boolean;
  uploadsEnabled: boolean;
  bcryptCost: number;
  /** The moderation rules that guild admins, and all members, have by default. */
  adminRules: readonly string[];
  memberRules: readonly string[];
}

/** What lives as long as the node. */
export interface Services {
  nodeId: string;
  db: Database;
  log: EventLog;
  store: Store;
  writer: Writer;
  rateLimiter: RateLimiter;
  policy: Policy;
  logger: Logger;
  identify(rows: Rows, credential: Credential | null): MaybePromise<Identity>;
}

/** What lives for one request, or for one rendering of an event. */
export interface Context {
  services: Services;
  rows: Rows;
  viewer: Viewer;
  credential: Credential | null;
  /** Null for the operator's own commands, which no rate limit holds back. */
  address: string | null;
  /** What is left of the result size limit. */
  budget: number;
  /** The log's head when this began. Once that has moved, rows read earlier may be outdated. */
  startedAt: bigint;
  /** The log position that `rows` shows. Only a snapshot has one. */
  position?: bigint;
}

/** Work that every node does regularly. It must be safe to run on several nodes at once. */
export interface Job {
  name: string;
  everyMs: number;
  run(services: Services): Promise<void>;
  /** Runs once at shutdown. */
  finish?(services: Services): Promise<void>;
}

export function createContext(
  services: Services,
  viewer: Viewer,
  credential: Credential | null,
  address: string | null,
): Context {
  const { store: rows, log } = services;
  return {
    services,
    rows,
    viewer,
    credential,
    address,
    budget: limits.resultSize,
    startedAt: log.head,
  };
}

export function spend(context: Context, amount: number): void {
  context.budget -= amount;
  if (context.budget < 0) throw limitExceeded('resultSize');
}

export async function refreshViewer(context: Context): Promise<void> {
  context.viewer = new Viewer(await context.services.identify(context.rows, context.credential));
}

/**
 * Runs an action. Inside `work`, the context shows the state under the locks, before this write:
 * check access there. Afterwards it shows the state with this write.
 */
export async function write<T>(
  context: Context,
  locks: readonly string[],
  work: (tx: Transaction) => Promise<T>,
): Promise<T> {
  const result = await context.services.writer.run(locks, async (tx) => {
    await refreshViewer(context);
    return work(tx);
  });
  await refreshViewer(context);
  return result;
}
