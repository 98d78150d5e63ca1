// What the `tutti` command does. Whoever can run it has the database, so nothing here checks access.
import { userByName } from '../accounts/loaders.js';
import { checkPasswordLength, hashPassword } from '../accounts/passwords.js';
import { saveServer } from '../accounts/server-settings.js';
import { endSessions } from '../accounts/sessions.js';
import { isBot, saveUser } from '../accounts/users.js';
import type { Server, User } from '../db/models.js';
import type { Transaction } from '../events/writer.js';
import type { Services } from '../graph/context.js';
import { locks } from '../graph/locks.js';
import { OperatorError } from '../lib/operator-error.js';

export async function findUser({ store }: Services, username: string): Promise<User> {
  const user = await store.get(userByName, username);
  if (!user || isBot(user))
    throw new OperatorError(`There is no user named ${JSON.stringify(username)}.`);
  return user;
}

async function changeUser(
  services: Services,
  username: string,
  work: (tx: Transaction, user: User) => Promise<unknown>,
): Promise<void> {
  const { id } = await findUser(services, username);
  await services.writer.run([locks.user(id)], async (tx) =>
    work(tx, await findUser(services, username)),
  );
}

export function setAdmin(services: Services, username: string, isAdmin: boolean): Promise<void> {
  return changeUser(services, username, (tx, user) =>
    saveUser(tx, user, { isAdmin, authorized: isAdmin || user.authorized }),
  );
}

/** Also ends the user's sessions and API token, since the old password may be in other hands. */
export async function resetPassword(
  services: Services,
  username: string,
  password: string,
): Promise<void> {
  checkPasswordLength(password, ['password']);
  const passwordHash = await hashPassword(password, services.policy.bcryptCost);
  await changeUser(services, username, async (tx, user) => {
    const where = { userId: user.id };
    await tx.prisma.user.update({ where: { id: user.id }, data: { passwordHash } });
    await tx.prisma.apiToken.deleteMany({ where });
    await endSessions(tx, { where });
    tx.emit({ type: 'AccountUpdated', ...where });
  });
}

export async function setProperty(
  { writer }: Services,
  property: keyof Pick<Server, 'requireAuthorization' | 'useSecure'>,
  value: boolean,
): Promise<void> {
  await writer.run([locks.server], (tx) => saveServer(tx, { [property]: value }));
}
