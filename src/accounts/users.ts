import { hash } from 'node:crypto';
import { z } from 'zod';
import type { User } from '../db/models.js';
import type { Transaction } from '../events/writer.js';
import { write, type Context } from '../graph/context.js';
import { forbidden, found, invalidField } from '../graph/errors.js';
import { locks } from '../graph/locks.js';
import { loadServer } from '../graph/server-record.js';
import { text, validate } from '../graph/validation.js';
import { memoize } from '../lib/collections.js';
import { userById } from './loaders.js';
import { checkPasswordLength, hashPassword, passwordMatches } from './passwords.js';

export const avatarUrlOf = memoize(
  (user: User) =>
    `https://seccdn.libravatar.org/avatar/${hash('md5', user.email ?? user.id)}?d=retro`,
);

export function isBot(user: User): boolean {
  return user.passwordHash === null;
}

export type UserPatch = Partial<
  Pick<User, 'email' | 'flair' | 'isAdmin' | 'authorized' | 'passwordHash'>
>;

export async function saveUser(tx: Transaction, user: User, patch: UserPatch): Promise<User> {
  const saved = await tx.prisma.user.update({ where: { id: user.id }, data: patch });
  if (saved.authorized !== user.authorized) {
    tx.emit({ type: saved.authorized ? 'UserAuthorized' : 'UserDeauthorized', userId: user.id });
  }
  tx.emit({ type: 'UserUpdated', userId: user.id });
  return saved;
}

const patchRule = z.object({
  email: text(254)
    .transform((email) => email.toLowerCase() || null)
    .nullish(),
  flair: text(50).nullish(),
  isAdmin: z.boolean().optional(),
  authorized: z.boolean().optional(),
  password: z.object({ old: z.string(), new: z.string() }).optional(),
});

async function accessUser(context: Context, id: string): Promise<User> {
  const actor = context.viewer.requireUser();
  const user = found(await context.rows.get(userById, id), 'User', ['input', 'id']);
  if (isBot(user) || (actor.id !== id && !actor.isAdmin)) {
    throw forbidden('NOT_YOURS', 'This is not your account.', { subject: 'User' });
  }
  return user;
}

/** Takes a point of the password rate, since it can be used to guess. */
export async function confirmPassword(
  context: Context,
  user: User,
  password: string,
  field: string[],
): Promise<void> {
  context.viewer.requireAnySession();
  await context.services.rateLimiter.consume('password', context.address);
  if (await passwordMatches(password, user.passwordHash)) return;
  throw invalidField(field, 'is incorrect', 'INCORRECT_PASSWORD');
}

/** A new flair is shown to everyone, so it has to pass `requireVoice`. */
export async function updateUser(
  context: Context,
  input: { id: string },
  requireVoice: () => Promise<void>,
): Promise<User> {
  const before = await accessUser(context, input.id);
  const { password, ...fields } = validate(patchRule, input);
  const patch: UserPatch = fields;
  async function checkAdminFields(): Promise<void> {
    if ('isAdmin' in patch || 'authorized' in patch) context.viewer.requireAdmin();
    if ('authorized' in patch && !(await loadServer(context.rows)).requireAuthorization) {
      const rule = 'can be set only while the server requires authorization';
      throw invalidField(['input', 'authorized'], rule, 'AUTHORIZATION_OFF');
    }
  }

  await checkAdminFields();
  const oldField = ['input', 'password', 'old'];
  if (password) {
    await confirmPassword(context, before, password.old, oldField);
    checkPasswordLength(password.new, ['input', 'password', 'new']);
    patch.passwordHash = await hashPassword(password.new, context.services.policy.bcryptCost);
  }
  return write(context, [locks.user(input.id)], async (tx) => {
    const user = await accessUser(context, input.id);
    await checkAdminFields();
    if (patch.flair && patch.flair !== user.flair) await requireVoice();
    if (password && user.passwordHash !== before.passwordHash) {
      throw invalidField(oldField, 'is incorrect', 'INCORRECT_PASSWORD');
    }
    return saveUser(tx, user, patch);
  });
}
