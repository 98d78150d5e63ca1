import { randomBytes } from 'node:crypto';
import { jwtVerify, SignJWT } from 'jose';
import { LRUCache } from 'lru-cache';
import type { ApiToken } from '../db/models.js';
import { write, type Context } from '../graph/context.js';
import { locks } from '../graph/locks.js';
import { deriveKey, loadServer } from '../graph/server-record.js';
import { memoize } from '../lib/collections.js';
import type { MaybePromise } from '../lib/maybe-promise.js';
import { DAY_MS } from '../lib/time.js';
import { version } from '../lib/version.js';
import { discardUsage } from './api-token-usage.js';

export interface Claims {
  userId: string;
  salt: string;
  expiresAt: number;
}

const LIFETIME_MS = 365 * DAY_MS;
const CLOCK_TOLERANCE_SECONDS = 60;

const verifierOf = memoize((secret: Uint8Array) => ({
  key: deriveKey(secret, 'api token'),
  verified: new LRUCache<string, Claims>({ max: 10_000 }),
}));

/** The claims of a genuine token. Whether it is still in force is for the caller to check. */
export function claimsOf(secret: Uint8Array, token: string): MaybePromise<Claims | null> {
  const { key, verified } = verifierOf(secret);
  return (
    verified.get(token) ??
    jwtVerify(token, key, { algorithms: ['HS256'], clockTolerance: CLOCK_TOLERANCE_SECONDS }).then(
      ({ payload: { sub, exp, sp_salt: salt } }) => {
        if (sub === undefined || exp === undefined || typeof salt !== 'string') return null;
        const claims = { userId: sub, salt, expiresAt: exp * 1000 };
        verified.set(token, claims);
        return claims;
      },
      () => null,
    )
  );
}

export async function createApiToken(context: Context): Promise<{ row: ApiToken; token: string }> {
  const { id: userId } = context.viewer.requireUser();
  const { secret } = await loadServer(context.rows);
  const row = await write(context, [locks.user(userId)], (tx) => {
    context.viewer.requireUser();
    const fresh = {
      salt: randomBytes(16).toString('base64'),
      hits: 0,
      lastAccessAt: null,
      createdAt: tx.now,
      expiresAt: new Date(tx.now.getTime() + LIFETIME_MS),
    };
    tx.emit({ type: 'AccountUpdated', userId });
    return tx.prisma.apiToken.upsert({
      where: { userId },
      create: { userId, ...fresh },
      update: fresh,
    });
  });
  discardUsage(context.services, userId);
  const token = await new SignJWT({ sp_salt: row.salt })
    .setProtectedHeader({ alg: 'HS256', typ: 'JWT' })
    .setIssuer(`shinpuru v.${version}`)
    .setSubject(userId)
    .setIssuedAt(row.createdAt)
    .setNotBefore(row.createdAt)
    .setExpirationTime(row.expiresAt)
    .sign(verifierOf(secret).key);
  return { row, token };
}

export function deleteApiToken(context: Context): Promise<{ existed: boolean }> {
  const { id: userId } = context.viewer.requireUser();
  return write(context, [locks.user(userId)], async (tx) => {
    context.viewer.requireUser();
    const { count } = await tx.prisma.apiToken.deleteMany({ where: { userId } });
    if (count > 0) tx.emit({ type: 'AccountUpdated', userId });
    return { existed: count > 0 };
  });
}
