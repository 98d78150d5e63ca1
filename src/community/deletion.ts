import { confirmPassword } from '../accounts/users.js';
import { eraseAuthor, eraseProxying } from '../chat/erasure.js';
import type { User } from '../db/models.js';
import type { Transaction } from '../events/writer.js';
import { write, type Context } from '../graph/context.js';
import { conflict, Refusal } from '../graph/errors.js';
import { locks } from '../graph/locks.js';
import { guildById, membershipsOfUser } from '../guilds/loaders.js';
import { isPresent } from '../lib/collections.js';
import { removeMember } from '../moderation/membership.js';
import { writeSystem } from '../systems/access.js';
import { announceLapsedInvitations, revokeOutsideAccess } from '../systems/account-links.js';
import { usersOfSystem } from '../systems/loaders.js';
import { removeSystem } from '../systems/systems.js';

async function eraseSystem(tx: Transaction, systemId: string): Promise<void> {
  // In this order, a message that is being sent right now is either refused or erased too.
  await removeSystem(tx, systemId);
  await eraseProxying(tx, systemId);
}

/** Not with a system token: people paste those into other apps. */
export function deleteSystem(context: Context): Promise<string> {
  context.viewer.requireUser();
  return writeSystem(context, async (tx, { id }) => {
    await eraseSystem(tx, id);
    return id;
  });
}

async function locksFor({ rows }: Context, user: User): Promise<string[]> {
  const memberships = await rows.get(membershipsOfUser, user.id);
  return [
    locks.accounts,
    locks.user(user.id),
    ...(user.systemId === null ? [] : [locks.system(user.systemId)]),
    ...memberships.map(({ guildId }) => locks.guild(guildId)),
  ];
}

export async function deleteAccount(
  context: Context,
  password: string,
  deleteMessages: boolean,
): Promise<string> {
  const { rows } = context;
  const before = context.viewer.requireAnySession();
  await confirmPassword(context, before, password, ['input', 'password']);
  const held = await locksFor(context, before);
  return write(context, held, async (tx) => {
    const user = context.viewer.requireAnySession();
    if ((await locksFor(context, user)).some((lock) => !held.includes(lock))) {
      throw new Refusal('CONFLICT', 'The account changed meanwhile. Try again.');
    }
    const memberships = await rows.get(membershipsOfUser, user.id);
    const guilds = (
      await Promise.all(memberships.map(async ({ guildId }) => rows.get(guildById, guildId)))
    ).filter(isPresent);
    if (guilds.some(({ ownerId }) => ownerId === user.id)) {
      throw conflict('STILL_NEEDED', 'Hand over or delete the guilds that you own first.');
    }
    if (user.isAdmin && (await tx.prisma.user.count({ where: { isAdmin: true } })) === 1) {
      throw conflict('STILL_NEEDED', 'Make someone else an admin first.');
    }

    for (const guild of guilds) await removeMember(tx, rows, guild, user);
    if (user.systemId !== null) {
      const isShared = (await rows.get(usersOfSystem, user.systemId)).length > 1;
      await (isShared ? revokeOutsideAccess(tx, user.systemId) : eraseSystem(tx, user.systemId));
    }
    await announceLapsedInvitations(tx, user.id);
    await eraseAuthor(tx, user.id, deleteMessages);
    await tx.prisma.user.delete({ where: { id: user.id } });
    tx.emit({ type: 'UserDeleted', userId: user.id, wasAuthorized: user.authorized });
    return user.id;
  });
}
