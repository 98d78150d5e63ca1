import { createHash } from 'node:crypto';
import { sessionIdOf } from '../../src/accounts/session-tokens.js';
import { installation, prisma } from './database.js';

export interface Account {
  id: string;
  username: string;
  flair: string | null;
  isAdmin: boolean;
  systemId: string | null;
}

/** Ends a request with this status. */
export class Refusal extends Error {
  constructor(readonly status: number) {
    super(`Refused with ${status}.`);
  }
}

export async function accountOf(token: string | undefined): Promise<Account | null> {
  const id = token && sessionIdOf(installation.secret, token.replace(/^Bearer /, ''));
  if (!id) return null;
  return prisma.user.findFirst({
    where: { sessions: { some: { id, expiresAt: { gt: new Date() } } } },
    select: { id: true, username: true, flair: true, isAdmin: true, systemId: true },
  });
}

export async function requireAccount(token: string | undefined): Promise<Account> {
  const account = await accountOf(token);
  if (!account) throw new Refusal(401);
  return account;
}

export function hashOf(systemToken: string): string {
  return createHash('sha256').update(systemToken).digest('hex');
}
