import { createHmac } from 'node:crypto';
import { hash, verify } from '@node-rs/bcrypt';
import pLimit from 'p-limit';
import { invalidField, type FieldPath } from '../graph/errors.js';

const MIN_LENGTH = 6;

/** Leaves some of Node's four worker threads for files, DNS and compression. */
const inTurn = pLimit(2);

/** bcrypt reads only 72 bytes, so it gets a digest of the whole password. */
function digest(password: string): string {
  return createHmac('sha384', 'tutti password').update(password).digest('base64');
}

export function checkPasswordLength(password: string, field: FieldPath): void {
  if (password.length >= MIN_LENGTH) return;
  throw invalidField(field, `must have at least ${MIN_LENGTH} characters`, 'SHORT_PASSWORD');
}

export function hashPassword(password: string, cost: number): Promise<string> {
  return inTurn(() => hash(digest(password), cost));
}

export async function passwordMatches(password: string, stored: string | null): Promise<boolean> {
  return stored !== null && inTurn(() => verify(digest(password), stored));
}
