import { createHmac, timingSafeEqual } from 'node:crypto';
import { deriveKey } from '../graph/server-record.js';
import { memoize } from '../lib/collections.js';

// Decent lists a user's tokens, so they cannot be stored hashed. Instead a token is the session's
// id and a signature: the Session table alone lets nobody in.
const ID_LENGTH = 32;
const TOKEN = /^[0-9a-f]{64}$/;

const signingKey = memoize((secret: Uint8Array) => deriveKey(secret, 'session'));

export function sessionToken(secret: Uint8Array, sessionId: string): string {
  const signature = createHmac('sha256', signingKey(secret)).update(sessionId).digest('hex');
  return sessionId + signature.slice(0, ID_LENGTH);
}

/** The session's id, if the token is genuine. */
export function sessionIdOf(secret: Uint8Array, token: string): string | null {
  if (!TOKEN.test(token)) return null;
  const id = token.slice(0, ID_LENGTH);
  return timingSafeEqual(Buffer.from(sessionToken(secret, id)), Buffer.from(token)) ? id : null;
}
