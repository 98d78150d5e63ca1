import type { Transaction } from '../events/writer.js';
import type { Job, Services } from '../graph/context.js';
import { locks } from '../graph/locks.js';
import { coalesce } from '../lib/coalesce.js';
import { memoize, unique } from '../lib/collections.js';
import { SECOND_MS } from '../lib/time.js';

const HEARTBEAT_MS = 2 * SECOND_MS;
const DEAD_AFTER_SECONDS = 10;

async function onlineAmong(tx: Transaction, userIds: string[]): Promise<Set<string>> {
  const rows = await tx.prisma.$queryRaw<{ userId: string }[]>`
    SELECT DISTINCT "userId" FROM "Presence" WHERE "userId" = ANY(${userIds}::text[])`;
  return new Set(rows.map(({ userId }) => userId));
}

/** Announces whoever `change` brings online or takes offline, counting all nodes. */
async function announcing(
  tx: Transaction,
  userIds: string[],
  change: () => Promise<unknown>,
): Promise<void> {
  const before = await onlineAmong(tx, userIds);
  await change();
  const now = await onlineAmong(tx, userIds);
  for (const userId of userIds) {
    if (before.has(userId) === now.has(userId)) continue;
    tx.emit({ type: now.has(userId) ? 'UserOnline' : 'UserOffline', userId });
  }
}

/** Who is connected to this node, and what the database has yet to be told. */
class NodePresence {
  readonly holds = new Map<string, number>();
  readonly unsaved = new Set<string>();

  readonly save = coalesce(async () => {
    const userIds = [...this.unsaved];
    if (userIds.length === 0) return;
    this.unsaved.clear();
    try {
      await this.services.writer.run([locks.presence], (tx) =>
        announcing(tx, userIds, () => this.store(tx, userIds)),
      );
    } catch (error) {
      for (const userId of userIds) this.unsaved.add(userId);
      throw error;
    }
  });

  constructor(private readonly services: Services) {}

  count(userId: string, step: 1 | -1): void {
    const holds = (this.holds.get(userId) ?? 0) + step;
    if (holds === 0) this.holds.delete(userId);
    else this.holds.set(userId, holds);
    if (holds !== (step === 1 ? 1 : 0)) return;
    this.unsaved.add(userId);
    // The next heartbeat tries again.
    this.save().catch(() => undefined);
  }

  private async store(tx: Transaction, userIds: string[]): Promise<void> {
    const { nodeId } = this.services;
    const present = userIds.filter((userId) => this.holds.has(userId));
    await tx.prisma.node.createMany({ data: { id: nodeId }, skipDuplicates: true });
    await tx.prisma.$executeRaw`
      DELETE FROM "Presence" WHERE "nodeId" = ${nodeId} AND "userId" = ANY(${userIds}::text[])`;
    await tx.prisma.$executeRaw`
      INSERT INTO "Presence" ("userId", "nodeId")
      SELECT "id", ${nodeId} FROM "User" WHERE "id" = ANY(${present}::text[]) FOR KEY SHARE`;
  }
}

const presenceOf = memoize((services: Services) => new NodePresence(services));

/** The user is online until the returned function is called. */
export function holdPresence(services: Services, userId: string): () => void {
  const presence = presenceOf(services);
  presence.count(userId, 1);
  return () => presence.count(userId, -1);
}

function removeNodes({ writer }: Services, ids: string[]): Promise<void> {
  return writer.run([locks.presence], async (tx) => {
    const rows = await tx.prisma.presence.findMany({ where: { nodeId: { in: ids } } });
    await announcing(tx, unique(rows.map(({ userId }) => userId)), () =>
      tx.prisma.node.deleteMany({ where: { id: { in: ids } } }),
    );
  });
}

/** Shows that this node lives, and takes the users of dead nodes offline. */
export const trackPresence: Job = {
  name: 'track presence',
  everyMs: HEARTBEAT_MS,
  async run(services) {
    const { db, nodeId } = services;
    const presence = presenceOf(services);
    const [{ stored }] = await db.prisma.$queryRaw<[{ stored: number }]>`
      INSERT INTO "Node" ("id") VALUES (${nodeId}) ON CONFLICT ("id") DO UPDATE SET "seenAt" = now()
      RETURNING (SELECT count(*)::int FROM "Presence" WHERE "nodeId" = ${nodeId}) AS stored`;
    // After a long pause, others have taken this node for dead; a restore empties the table too.
    if (stored < presence.holds.size) {
      for (const userId of presence.holds.keys()) presence.unsaved.add(userId);
    }
    await presence.save();

    const dead = await db.read<{ id: string }>(
      'SELECT "id" FROM "Node" WHERE "seenAt" < now() - make_interval(secs => $1)',
      [DEAD_AFTER_SECONDS],
    );
    if (dead.length > 0)
      await removeNodes(
        services,
        dead.map(({ id }) => id),
      );
  },
  async finish(services) {
    await presenceOf(services).save();
    await removeNodes(services, [services.nodeId]);
  },
};
