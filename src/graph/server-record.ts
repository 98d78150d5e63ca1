import { createHmac } from 'node:crypto';
import type { Server } from '../db/models.js';
import { rowLoader } from '../events/loader.js';
import type { Rows } from '../events/rows.js';
import { after, type MaybePromise } from '../lib/maybe-promise.js';

const serverById = rowLoader<Server>({
  sql: 'SELECT * FROM "Server" WHERE "id" = $1::int',
  staleAfter: { ServerUpdated: () => '1' },
});

function existing(server: Server | null): Server {
  if (!server) throw new Error('The server has not had its first start.');
  return server;
}

export function loadServer(rows: Rows): MaybePromise<Server> {
  return after(rows.get(serverById, '1'), existing);
}

/** Each use of the server's secret has a key of its own. */
export function deriveKey(secret: Uint8Array, purpose: string): Buffer {
  return createHmac('sha256', secret).update(purpose).digest();
}
