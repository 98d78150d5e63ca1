import type { Duplex } from 'node:stream';
import type { WebSocket } from 'ws';
import { limits } from './limits.js';
import { textFrame, type Envelope } from './text-frame.js';

export const CloseCode = { GoingAway: 1001, InternalError: 1011, TryAgainLater: 1013 } as const;

/** Answers that nobody reads, which no subscription holds back, pile up to this much at most. */
const HARD_BUFFER_BYTES = 32 * limits.socketBufferBytes;
const FLUSH_BYTES = 16 * 1024;

const unflushed: Connection[] = [];

function flushAll(): void {
  for (const connection of unflushed.splice(0)) connection.flush();
}

/**
 * A client's WebSocket. What is sent in one turn of the event loop leaves in one write.
 * It writes past ws, which is safe while compression is off: ws then queues nothing of its own.
 */
export class Connection {
  private frames: Buffer[] = [];
  private framedBytes = 0;
  private drained: Promise<void> | undefined;

  constructor(
    readonly socket: WebSocket,
    private readonly stream: Duplex,
    readonly address: string,
  ) {}

  get isOpen(): boolean {
    return this.socket.readyState === this.socket.OPEN;
  }

  send(text: string, envelope?: Envelope): void {
    if (!this.isOpen) return;
    if (this.stream.writableLength > HARD_BUFFER_BYTES) {
      this.socket.terminate();
      return;
    }
    const frame = textFrame(text, envelope);
    if (this.frames.push(frame) === 1 && unflushed.push(this) === 1) process.nextTick(flushAll);
    this.framedBytes += frame.length;
    if (this.framedBytes >= FLUSH_BYTES) this.flush();
  }

  flush(): void {
    const { frames } = this;
    const [first] = frames;
    this.frames = [];
    this.framedBytes = 0;
    if (first && this.isOpen)
      this.stream.write(frames.length === 1 ? first : Buffer.concat(frames));
  }

  /** Closes behind what was sent. */
  close(code?: number, reason?: string): void {
    this.flush();
    this.socket.close(code, reason);
  }

  /** While the client is behind with reading: a promise that it has caught up, or is gone. */
  congestion(): Promise<void> | undefined {
    if (this.stream.writableLength < limits.socketBufferBytes || this.stream.destroyed)
      return undefined;
    this.drained ??= new Promise((resolve) => {
      const done = (): void => {
        this.stream.off('drain', done).off('close', done);
        this.drained = undefined;
        resolve();
      };
      this.stream.on('drain', done).on('close', done);
    });
    return this.drained;
  }
}
