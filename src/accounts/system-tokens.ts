import { hash, randomBytes } from 'node:crypto';

/** 64 characters of standard base64, as PluralKit clients expect. */
export function newSystemToken(): string {
  return randomBytes(48).toString('base64');
}

export function hashSystemToken(token: string): string {
  return hash('sha256', token);
}
