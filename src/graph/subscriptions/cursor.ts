import { createCipheriv, createDecipheriv } from 'node:crypto';
import type { Server } from '../../db/models.js';
import { memoize } from '../../lib/collections.js';
import { invalidField, Refusal } from '../errors.js';
import { deriveKey } from '../server-record.js';

// A cursor is one encrypted block: epoch, position, zeros. Plain positions would let a stranger
// count the private events between two public ones.
const CIPHER = 'aes-256-ecb';
const BLOCK_BYTES = 16;

const ciphersOf = memoize((server: Server) => {
  const key = deriveKey(server.secret, 'cursor');
  return {
    encrypt: createCipheriv(CIPHER, key, null).setAutoPadding(false),
    decrypt: createDecipheriv(CIPHER, key, null).setAutoPadding(false),
  };
});

export function cursorExpired(): Refusal {
  return new Refusal(
    'CURSOR_EXPIRED',
    'The events after this cursor are no longer kept. Query again, and subscribe with the new cursor.',
  );
}

export function encodeCursor(server: Server, position: bigint): string {
  const block = Buffer.alloc(BLOCK_BYTES);
  block.writeInt32BE(server.logEpoch, 0);
  block.writeBigInt64BE(position, 4);
  return ciphersOf(server).encrypt.update(block).toString('base64url');
}

export function decodeCursor(server: Server, cursor: string): bigint {
  if (!/^[\w-]{22}$/.test(cursor)) throw invalidField(['after'], 'is not an event cursor');
  const block = ciphersOf(server).decrypt.update(Buffer.from(cursor, 'base64url'));
  // After a restore, the secret may be another as well.
  if (block.readInt32BE(12) !== 0 || block.readInt32BE(0) !== server.logEpoch)
    throw cursorExpired();
  return block.readBigInt64BE(4);
}
