import type { Duplex } from 'node:stream';
import type { WebSocket } from 'ws';
import { limits } from './limits.js';
import { textFrame, type Envelope } from './text-frame.js';

export const CloseCode = { GoingAway: 1001, InternalError: 1011, TryAgainLater: 1013 } as const;

/** Answers that nobody reads, which no subscription holds back, pile up to this much at most. */
const HARD_BUFFER_BYTES = 32 * limits.socketBufferBytes;

const corked: Duplex[] = [];

function uncorkAll(): void {
  for (const stream of corked.splice(0)) stream.uncork();
}

/**
 * A client's WebSocket. What is sent in one turn of the event loop leaves in one system call.
 * It writes past ws, which is safe while compression is off: ws then queues nothing of its own.
 */
export class Connection {
  private drained: Promise<void> | undefined;

  constructor(
    readonly socket: WebSocket,
    private readonly stream: Duplex,
    readonly address: string,
  ) {}

  send(text: string, envelope?: Envelope): void {
    if (this.socket.readyState !== this.socket.OPEN) return;
    if (this.stream.writableLength > HARD_BUFFER_BYTES) {
      this.socket.terminate();
      return;
    }
    if (this.stream.writableCorked === 0) {
      this.stream.cork();
      if (corked.push(this.stream) === 1) process.nextTick(uncorkAll);
    }
    this.stream.write(textFrame(text, envelope));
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
