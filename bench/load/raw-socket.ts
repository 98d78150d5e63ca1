import { once } from 'node:events';
import { connect, type Socket } from 'node:net';
import { LOOPBACK } from './call.js';

const readBuffer = Buffer.allocUnsafe(256 * 1024);

export const END_OF_HEAD = Buffer.from('\r\n\r\n');

export interface Reader {
  /** All sockets read into one buffer, so copy whatever must outlive the call. */
  onBytes(bytes: Buffer): void;
  onFailure(error: Error): void;
}

/** Bypasses Node's streams, since the load generator shares its cores with the servers. */
export async function openRawSocket(port: number, reader: Reader): Promise<Socket> {
  const socket = connect({
    host: LOOPBACK,
    port,
    noDelay: true,
    onread: {
      buffer: readBuffer,
      callback(length) {
        try {
          reader.onBytes(readBuffer.subarray(0, length));
        } catch (error) {
          reader.onFailure(error as Error);
        }
        return true;
      },
    },
  });
  await once(socket, 'connect');
  socket.on('error', (error) => reader.onFailure(error));
  socket.on('end', () => reader.onFailure(new Error('The server closed a connection.')));
  return socket;
}

export function requestHead(line: string, headers: Record<string, string>): string {
  const fields = Object.entries({ host: LOOPBACK, ...headers });
  return `${line} HTTP/1.1\r\n${fields.map(([name, value]) => `${name}: ${value}\r\n`).join('')}\r\n`;
}
