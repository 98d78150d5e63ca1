import type { Socket } from 'node:net';
import { END_OF_HEAD, openRawSocket, requestHead, type Reader } from './raw-socket.js';

const OPCODE = { text: 1, close: 8, ping: 9, pong: 10 };
const FINAL = 0x80;
const MASKED = 0x80;
const LENGTH_16 = 126;
const LENGTH_64 = 127;

export interface Listener {
  onOpen(): void;
  /** The payload is valid only during the call. */
  onText(payload: Buffer): void;
  onFailure(error: Error): void;
}

/** The little of a WebSocket client that counting deliveries needs; `ws` would cost too much. */
export class RawWebSocket implements Reader {
  private socket: Socket | undefined;
  private upgraded = false;
  private leftover: Buffer | undefined;

  constructor(private readonly listener: Listener) {}

  async open(port: number, path: string, subprotocol?: string): Promise<void> {
    this.socket = await openRawSocket(port, this);
    this.socket.write(
      requestHead(`GET ${path}`, {
        connection: 'Upgrade',
        upgrade: 'websocket',
        'sec-websocket-version': '13',
        'sec-websocket-key': Buffer.alloc(16).toString('base64'),
        ...(subprotocol && { 'sec-websocket-protocol': subprotocol }),
      }),
    );
  }

  send(message: unknown): void {
    this.sendFrame(OPCODE.text, Buffer.from(JSON.stringify(message)));
  }

  close(): void {
    this.socket?.destroy();
  }

  onFailure(error: Error): void {
    this.listener.onFailure(error);
  }

  onBytes(more: Buffer): void {
    const bytes = this.leftover ? Buffer.concat([this.leftover, more]) : more;
    let offset = 0;
    while (offset < bytes.length) {
      const next = this.upgraded ? this.readFrame(bytes, offset) : this.readUpgrade(bytes);
      if (next === undefined) break;
      offset = next;
    }
    this.leftover = offset < bytes.length ? Buffer.from(bytes.subarray(offset)) : undefined;
  }

  private readUpgrade(bytes: Buffer): number | undefined {
    const end = bytes.indexOf(END_OF_HEAD);
    if (end < 0) return undefined;
    const status = bytes.toString('latin1', 9, 12);
    if (status !== '101') throw new Error(`A WebSocket was refused with status ${status}.`);
    this.upgraded = true;
    this.listener.onOpen();
    return end + END_OF_HEAD.length;
  }

  /** Returns where the next frame starts, or nothing if this one is incomplete. */
  private readFrame(bytes: Buffer, offset: number): number | undefined {
    if (bytes.length < offset + 2) return undefined;
    const shortLength = bytes.readUInt8(offset + 1);
    const start = offset + (shortLength < LENGTH_16 ? 2 : shortLength < LENGTH_64 ? 4 : 10);
    if (bytes.length < start) return undefined;
    const lengthBytes = shortLength === LENGTH_64 ? 4 : 2;
    const length =
      shortLength < LENGTH_16 ? shortLength : bytes.readUIntBE(start - lengthBytes, lengthBytes);
    if (bytes.length < start + length) return undefined;

    const payload = bytes.subarray(start, start + length);
    const opcode = bytes.readUInt8(offset) - FINAL;
    if (opcode === OPCODE.text) this.listener.onText(payload);
    else if (opcode === OPCODE.ping) this.sendFrame(OPCODE.pong, payload);
    else if (opcode === OPCODE.close) {
      throw new Error(`The server closed a WebSocket: ${payload.toString('utf8', 2)}`);
    } else throw new Error('The server sent a binary or fragmented frame.');
    return start + length;
  }

  /** A mask of zeros leaves the payload as it is. */
  private sendFrame(opcode: number, payload: Buffer): void {
    const { length } = payload;
    const size =
      length < LENGTH_16 ? [MASKED | length] : [MASKED | LENGTH_16, length >> 8, length & 0xff];
    this.socket?.write(Buffer.concat([Buffer.of(FINAL | opcode, ...size, 0, 0, 0, 0), payload]));
  }
}
