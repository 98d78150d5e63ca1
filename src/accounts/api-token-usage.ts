import type { ApiToken } from '../db/models.js';
import type { Job, Services } from '../graph/context.js';
import type { Identity } from '../graph/viewer.js';
import { coalesce } from '../lib/coalesce.js';
import { memoize } from '../lib/collections.js';
import { SECOND_MS } from '../lib/time.js';
import { apiTokenOfUser } from './loaders.js';

interface Usage {
  userId: string;
  hits: number;
  lastAccessAt: Date;
}

const unsavedOf = memoize((_: Services) => new Map<string, Usage>());

function addUsage(services: Services, userId: string, hits: number, lastAccessAt: Date): void {
  const unsaved = unsavedOf(services);
  const earlier = unsaved.get(userId)?.hits ?? 0;
  unsaved.set(userId, { userId, hits: earlier + hits, lastAccessAt });
}

/** Counts in memory, so that a request costs no write. A crash loses a few seconds of counts. */
export function countApiTokenUse(services: Services, { kind, user }: Identity): void {
  if (kind === 'apiToken' && user) addUsage(services, user.id, 1, new Date());
}

export function discardUsage(services: Services, userId: string): void {
  unsavedOf(services).delete(userId);
}

const saverOf = memoize((services: Services) =>
  coalesce(async () => {
    const usages = [...unsavedOf(services).values()];
    if (usages.length === 0) return;
    unsavedOf(services).clear();
    try {
      await services.db.prisma.$executeRaw`
        UPDATE "ApiToken" token
        SET "hits" = least(token."hits"::bigint + used."hits", 2147483647),
            "lastAccessAt" = greatest(token."lastAccessAt", used."lastAccessAt")
        FROM jsonb_to_recordset(${JSON.stringify(usages)}::jsonb)
          AS used("userId" text, "hits" int, "lastAccessAt" timestamptz)
        WHERE token."userId" = used."userId" AND used."lastAccessAt" >= token."createdAt"`;
    } catch (error) {
      for (const used of usages) addUsage(services, used.userId, used.hits, used.lastAccessAt);
      throw error;
    }
  }),
);

function save(services: Services): Promise<void> {
  return saverOf(services)();
}

/** With this node's counts up to now. */
export async function loadApiToken(services: Services, userId: string): Promise<ApiToken | null> {
  await save(services);
  return services.store.get(apiTokenOfUser, userId);
}

export const saveApiTokenUsage: Job = {
  name: 'save API token usage',
  everyMs: 5 * SECOND_MS,
  run: save,
  finish: save,
};
