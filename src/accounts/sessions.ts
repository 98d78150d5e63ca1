import { randomBytes } from 'node:crypto';
import type { Prisma, Session } from '../db/models.js';
import type { Transaction } from '../events/writer.js';
import { write, type Context, type Job } from '../graph/context.js';
import { found } from '../graph/errors.js';
import { locks } from '../graph/locks.js';
import { loadServer } from '../graph/server-record.js';
import { groupBy } from '../lib/collections.js';
import { limits } from '../lib/limits.js';
import { DAY_MS, SECOND_MS } from '../lib/time.js';
import { sessionById } from './loaders.js';
import { sessionIdOf } from './session-tokens.js';

const LIFETIME_MS = 30 * DAY_MS;

export async function endSessions(
  tx: Transaction,
  query: Prisma.SessionFindManyArgs,
): Promise<void> {
  const sessions = await tx.prisma.session.findMany(query);
  for (const [userId, own] of groupBy(sessions, (session) => session.userId)) {
    const sessionIds = own.map(({ id }) => id);
    await tx.prisma.session.deleteMany({ where: { id: { in: sessionIds } } });
    tx.emit({ type: 'AccountUpdated', userId, sessionIds });
  }
}

export async function startSession(tx: Transaction, userId: string): Promise<Session> {
  const newestFirst = { where: { userId }, orderBy: { createdAt: 'desc' } } as const;
  await endSessions(tx, { ...newestFirst, skip: limits.sessionsPerUser - 1 });
  tx.emit({ type: 'AccountUpdated', userId });
  return tx.prisma.session.create({
    data: {
      id: randomBytes(16).toString('hex'),
      userId,
      createdAt: tx.now,
      expiresAt: new Date(tx.now.getTime() + LIFETIME_MS),
    },
  });
}

function endOne(context: Context, { id, userId }: Session): Promise<void> {
  return write(context, [locks.user(userId)], (tx) => endSessions(tx, { where: { id } }));
}

/** Works for a user who is not authorized, too. */
export async function logout(context: Context): Promise<string> {
  const { sessionId } = context.viewer.identity;
  if (sessionId === null) context.viewer.requireSession();
  await endOne(context, found(await context.rows.get(sessionById, sessionId ?? ''), 'Session'));
  return context.credential?.token ?? '';
}

export async function endSession(context: Context, token: string): Promise<string> {
  const user = context.viewer.requireSession();
  const id = sessionIdOf((await loadServer(context.rows)).secret, token);
  const session = id === null ? null : await context.rows.get(sessionById, id);
  await endOne(context, found(session?.userId === user.id ? session : null, 'Session'));
  return token;
}

/** An expired session is refused anyway; this event is what ends its open subscriptions. */
export const expireSessions: Job = {
  name: 'expire sessions',
  everyMs: SECOND_MS,
  async run({ db, writer }) {
    const due = await db.read('SELECT FROM "Session" WHERE "expiresAt" <= now() LIMIT 1');
    if (due.length === 0) return;
    await writer.run([locks.accounts], (tx) =>
      endSessions(tx, { where: { expiresAt: { lte: tx.now } }, take: 500 }),
    );
  },
};
