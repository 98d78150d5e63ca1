import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { readdir, rm } from 'node:fs/promises';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { isListening } from './sockets.js';

export type Role = 'server' | 'command';

export type LockAttempt = { release: () => void } | { heldBy: Role };

async function findRival(folder: string, ownName: string): Promise<Role | undefined> {
  let rival: Role | undefined;
  for (const name of await readdir(folder)) {
    if (name === ownName || !/^(server|command)-[0-9a-f]{8}\.lock$/.test(name)) continue;
    if (!(await isListening(join(folder, name)))) await rm(join(folder, name), { force: true });
    else if (name.startsWith('server')) return 'server';
    else rival = 'command';
  }
  return rival;
}

/**
 * The lock is a listening socket, which the system closes however its process ends. Everyone
 * listens first and looks for rivals second, so two may both step back but never both win.
 */
export async function tryLockFolder(folder: string, role: Role): Promise<LockAttempt> {
  const name = `${role}-${randomBytes(4).toString('hex')}.lock`;
  const listener = createServer((socket) => socket.destroy()).unref();
  // Writable, so that the folder's owner can probe a lock that root left behind.
  await once(listener.listen({ path: join(folder, name), writableAll: true }), 'listening');
  function release(): void {
    listener.close();
  }
  try {
    const heldBy = await findRival(folder, name);
    if (!heldBy) return { release };
    release();
    return { heldBy };
  } catch (error) {
    release();
    throw error;
  }
}
