import { closeSync, mkdtempSync, openSync, rmSync, symlinkSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { errorCode } from '../../lib/system-error.js';

export interface ShortPath {
  path: string;
  release: () => void;
}

/** A socket's path holds 103 bytes on macOS and 107 on Linux; this leaves room for our names. */
const LONGEST_FOLDER = 72;

/** A name for `folder` that is short enough to reach the sockets in it. */
export function shortPathTo(folder: string): ShortPath {
  if (Buffer.byteLength(folder) <= LONGEST_FOLDER) {
    return { path: folder, release: () => undefined };
  }
  if (process.platform === 'linux') {
    const descriptor = openSync(folder, 'r');
    return {
      path: `/proc/${process.pid}/fd/${descriptor}`,
      release: () => {
        closeSync(descriptor);
      },
    };
  }
  const holder = mkdtempSync('/tmp/tutti-');
  symlinkSync(folder, join(holder, 'data'));
  return {
    path: join(holder, 'data'),
    release: () => {
      rmSync(holder, { recursive: true, force: true });
    },
  };
}

/** Unlike a process id, a socket cannot be mistaken for a zombie's or a later process's. */
export function isListening(socketPath: string): Promise<boolean> {
  return new Promise((resolve, reject) => {
    const socket = connect(socketPath, () => {
      socket.destroy();
      resolve(true);
    });
    socket.on('error', (error) => {
      const code = errorCode(error);
      if (code === 'ECONNREFUSED' || code === 'ENOENT' || code === 'ECONNRESET') resolve(false);
      else if (code === 'EAGAIN') resolve(true);
      else reject(error);
    });
  });
}
