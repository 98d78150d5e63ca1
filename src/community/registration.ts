import { userById, userByName } from '../accounts/loaders.js';
import { checkPasswordLength, hashPassword, passwordMatches } from '../accounts/passwords.js';
import { sessionToken } from '../accounts/session-tokens.js';
import { startSession } from '../accounts/sessions.js';
import type { User } from '../db/models.js';
import type { Rows } from '../events/rows.js';
import { refreshViewer, type Context, type Services } from '../graph/context.js';
import { conflict, forbidden, found, Refusal } from '../graph/errors.js';
import { locks } from '../graph/locks.js';
import { loadServer } from '../graph/server-record.js';
import { checkName } from '../graph/validation.js';
import { accessOf } from '../guilds/guild-access.js';
import { guildById, loadMembership } from '../guilds/loaders.js';
import { addMember } from '../moderation/membership.js';

export interface Login {
  username: string;
  password: string;
}

const NAME_FIELD = ['input', 'username'];

async function checkNameIsFree(rows: Rows, username: string): Promise<void> {
  if (await rows.get(userByName, username))
    throw conflict('NAME_TAKEN', 'This username is taken.', NAME_FIELD);
}

/** The new user joins the home guild. Checks no credential: see `register`. */
export async function createUser(
  { store, writer, policy }: Services,
  { username, password }: Login,
  standing: Partial<Pick<User, 'isAdmin' | 'authorized'>> = {},
): Promise<User> {
  checkName(username, NAME_FIELD);
  await checkNameIsFree(store, username);
  checkPasswordLength(password, ['input', 'password']);
  const passwordHash = await hashPassword(password, policy.bcryptCost);
  const { homeGuildId } = await loadServer(store);
  return writer.run([locks.guild(homeGuildId)], async (tx) => {
    await checkNameIsFree(store, username);
    const user = await tx.prisma.user.create({
      data: { ...standing, id: tx.newId(), username, passwordHash, createdAt: tx.now },
    });
    tx.emit({ type: 'UserRegistered', userId: user.id });
    if (user.authorized) tx.emit({ type: 'UserAuthorized', userId: user.id });
    await addMember(tx, store, found(await store.get(guildById, homeGuildId), 'Guild'), user);
    return user;
  });
}

export function register({ services, viewer }: Context, login: Login): Promise<User> {
  if (services.policy.registrationOpen || (viewer.isAdmin && viewer.standing === 'admitted'))
    return createUser(services, login);
  throw forbidden('REGISTRATION_CLOSED', 'Only an admin can create accounts on this server.');
}

function wrongPassword(): Refusal {
  return new Refusal('UNAUTHENTICATED', 'The password is incorrect.', {
    reason: 'INCORRECT_PASSWORD',
    field: ['input', 'password'],
  });
}

/** The rest of the request goes on as the new session. */
export async function login(
  context: Context,
  { username, password }: Login,
): Promise<{ token: string; user: User }> {
  const { rows, services } = context;
  const named = await rows.get(userByName, username);
  // Usernames are no secret: `usernameAvailable` tells the same.
  if (!named)
    throw new Refusal('UNAUTHENTICATED', 'No user has this name.', {
      reason: 'UNKNOWN_USERNAME',
      field: NAME_FIELD,
    });
  if (!(await passwordMatches(password, named.passwordHash))) throw wrongPassword();

  const { homeGuildId, secret } = await loadServer(rows);
  const isAway = (await loadMembership(rows, homeGuildId, named.id)) === null;
  const homeLock = isAway ? [locks.guild(homeGuildId)] : [];
  const session = await services.writer.run([locks.user(named.id), ...homeLock], async (tx) => {
    const user = await rows.get(userById, named.id);
    if (!user || user.passwordHash !== named.passwordHash) throw wrongPassword();
    const home = isAway ? await accessOf(rows, homeGuildId, user) : null;
    if (home && !home.member && !home.isUnder('BAN')) await addMember(tx, rows, home.guild, user);
    return startSession(tx, user.id);
  });

  const token = sessionToken(secret, session.id);
  context.credential = { kind: 'bearer', token };
  await refreshViewer(context);
  return { token, user: named };
}
