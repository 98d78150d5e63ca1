// Linking takes both sides: an account of the system invites, and the invited account accepts.
// Each step needs a login, since a linked account gains everything, the token included.
import { userById, userByName } from '../accounts/loaders.js';
import { isBot } from '../accounts/users.js';
import type { System, SystemInvitation } from '../db/models.js';
import type { Transaction } from '../events/writer.js';
import { write, type Context } from '../graph/context.js';
import { conflict, found, notFound } from '../graph/errors.js';
import { checkLimit } from '../graph/limit-errors.js';
import { locks } from '../graph/locks.js';
import { findSystem, loadSystem, writeSystem } from './access.js';
import { invitationsOfSystem, usersOfSystem } from './loaders.js';
import { linkUser, replaceToken, requireNoSystem } from './systems.js';

function announce(tx: Transaction, systemId: string, userId: string): void {
  tx.emit({ type: 'SystemAccountsUpdated', systemId });
  tx.emit({ type: 'AccountUpdated', userId });
}

export function inviteToSystem(context: Context, username: string): Promise<SystemInvitation> {
  context.viewer.requireSession();
  return writeSystem(context, async (tx, { id: systemId }) => {
    const named = await context.rows.get(userByName, username);
    const user = found(named && !isBot(named) ? named : null, 'User', ['input', 'username']);
    requireNoSystem(user);
    const invitations = await context.rows.get(invitationsOfSystem, systemId);
    const earlier = invitations.find(({ userId }) => userId === user.id);
    if (earlier) return earlier;
    const accounts = await context.rows.get(usersOfSystem, systemId);
    checkLimit('accountsPerSystem', accounts.length + invitations.length + 1);
    announce(tx, systemId, user.id);
    return tx.prisma.systemInvitation.create({
      data: { systemId, userId: user.id, createdAt: tx.now },
    });
  });
}

async function takeInvitation(tx: Transaction, systemId: string, userId: string): Promise<void> {
  const { count } = await tx.prisma.systemInvitation.deleteMany({ where: { systemId, userId } });
  if (count === 0) throw notFound('SystemInvitation');
  announce(tx, systemId, userId);
}

async function invitingSystemId({ rows }: Context, reference: string): Promise<string> {
  return found(await findSystem(rows, reference), 'SystemInvitation').id;
}

export async function acceptInvitation(context: Context, reference: string): Promise<System> {
  const { id: userId } = context.viewer.requireSession();
  const systemId = await invitingSystemId(context, reference);
  return write(context, [locks.user(userId), locks.system(systemId)], async (tx) => {
    await takeInvitation(tx, systemId, userId);
    requireNoSystem(context.viewer.requireSession());
    await linkUser(tx, userId, systemId);
    return found(await loadSystem(context.rows, systemId), 'System');
  });
}

export async function deleteInvitation(
  context: Context,
  reference: string,
  userId: string,
): Promise<string> {
  context.viewer.requireUser();
  const systemId = await invitingSystemId(context, reference);
  return write(context, [locks.system(systemId)], async (tx) => {
    const { viewer } = context;
    if (!viewer.is(userId) && !viewer.owns(systemId)) throw notFound('SystemInvitation');
    await takeInvitation(tx, systemId, userId);
    return userId;
  });
}

/** Tells the systems that had invited an account which is being deleted. */
export async function announceLapsedInvitations(tx: Transaction, userId: string): Promise<void> {
  for (const { systemId } of await tx.prisma.systemInvitation.findMany({ where: { userId } })) {
    tx.emit({ type: 'SystemAccountsUpdated', systemId });
  }
}

/** Whoever leaves may know the token, or have invited another account of theirs. */
export async function revokeOutsideAccess(tx: Transaction, systemId: string): Promise<string> {
  for (const { userId } of await tx.rows.get(invitationsOfSystem, systemId)) {
    await takeInvitation(tx, systemId, userId);
  }
  return replaceToken(tx, systemId);
}

export function unlinkAccount(
  context: Context,
  userId: string,
): Promise<{ system: System; token: string }> {
  context.viewer.requireSession();
  async function unlink(
    tx: Transaction,
    system: System,
  ): Promise<{ system: System; token: string }> {
    const user = await context.rows.get(userById, userId);
    if (user?.systemId !== system.id) throw notFound('User', ['input', 'userId']);
    if ((await context.rows.get(usersOfSystem, system.id)).length === 1) {
      throw conflict(
        'STILL_NEEDED',
        "This is the system's last account. Delete the system instead.",
      );
    }
    await linkUser(tx, userId, null);
    return { system, token: await revokeOutsideAccess(tx, system.id) };
  }
  return writeSystem(context, unlink);
}
