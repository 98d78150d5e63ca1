import type { Socket } from 'node:net';
import { GRAPHQL_ERRORS, wrongAnswer, type Call } from './call.js';
import { times } from './random.js';
import { END_OF_HEAD, openRawSocket, requestHead, type Reader } from './raw-socket.js';
import type { Sample } from './sample.js';

export const CONNECTIONS = 32;

const PATIENCE_MS = 180_000;
const ERRORS = Buffer.from(GRAPHQL_ERRORS);
const LAST_CHUNK = '\r\n0\r\n\r\n';

export interface Prepared extends Call {
  bytes: Buffer;
}

/** Gives the next request of a round, or nothing once the round is over. */
export type Source = () => Prepared | undefined;

export function prepare(call: Call): Prepared {
  const { body, headers } = call;
  const length = body && { 'content-length': String(Buffer.byteLength(body)) };
  const head = requestHead(`${call.method} ${call.path}`, { ...headers, ...length });
  return { ...call, bytes: Buffer.from(head + (body ?? '')) };
}

export function eachOnce(requests: readonly Prepared[]): Source {
  let index = 0;
  return () => requests[index++];
}

export function forSeconds(seconds: number, next: () => Prepared): Source {
  let end: number | undefined;
  return () => {
    const now = performance.now();
    end ??= now + seconds * 1000;
    return now < end ? next() : undefined;
  };
}

/** Checks the status of one answer and finds its end, without keeping the body. */
class Answer {
  private head: Buffer | undefined;
  private inBody = false;
  /** Undefined for a chunked body. */
  private remaining: number | undefined;
  private tail = '';

  constructor(private readonly request: Prepared) {}

  /** True once the answer is complete. */
  take(bytes: Buffer): boolean {
    if (this.request.path === '/graphql' && bytes.includes(ERRORS)) {
      throw wrongAnswer(this.request, bytes.toString('utf8', bytes.indexOf(ERRORS)));
    }
    return this.inBody ? this.takeBody(bytes) : this.takeHead(bytes);
  }

  private takeHead(more: Buffer): boolean {
    const bytes = this.head ? Buffer.concat([this.head, more]) : more;
    const end = bytes.indexOf(END_OF_HEAD);
    if (end < 0) {
      this.head = Buffer.from(bytes);
      return false;
    }
    const head = bytes.toString('latin1', 0, end);
    const status = Number(head.slice(9, 12));
    if (status !== this.request.status) {
      throw wrongAnswer(this.request, `${status} ${bytes.toString('utf8', end).trim()}`);
    }
    const length = status === 204 ? '0' : /\ncontent-length: (\d+)/i.exec(head)?.[1];
    this.remaining = length === undefined ? undefined : Number(length);
    this.inBody = true;
    return this.takeBody(bytes.subarray(end + END_OF_HEAD.length));
  }

  private takeBody(bytes: Buffer): boolean {
    if (this.remaining !== undefined) return (this.remaining -= bytes.length) === 0;
    const last = bytes.subarray(-LAST_CHUNK.length).toString('latin1');
    this.tail = (this.tail + last).slice(-LAST_CHUNK.length);
    return this.tail === LAST_CHUNK;
  }
}

/** A keep-alive connection that sends its next request as soon as the last is answered. */
class Connection implements Reader {
  socket: Socket | undefined;
  private answer: Answer | undefined;
  private sentAt = 0;
  private finish: (failure?: Error) => void = () => undefined;

  constructor(
    private readonly source: Source,
    private readonly latencies: number[],
  ) {}

  run(): Promise<void> {
    return new Promise((resolve, reject) => {
      this.finish = (failure) => (failure ? reject(failure) : resolve());
      this.sendNext();
    });
  }

  onBytes(bytes: Buffer): void {
    if (!this.answer?.take(bytes)) return;
    this.latencies.push(performance.now() - this.sentAt);
    this.sendNext();
  }

  onFailure(error: Error): void {
    this.finish(error);
  }

  private sendNext(): void {
    const request = this.source();
    this.answer = request && new Answer(request);
    this.sentAt = performance.now();
    if (request) this.socket?.write(request.bytes);
    else this.finish();
  }
}

/** Runs one round. Any answer with a wrong status or a GraphQL error fails it. */
export async function runLoad(port: number, source: Source): Promise<Sample> {
  const latencies: number[] = [];
  const connections = times(CONNECTIONS, () => new Connection(source, latencies));
  const watchdog = setTimeout(() => {
    for (const each of connections) each.onFailure(new Error('A round of load took too long.'));
  }, PATIENCE_MS);
  try {
    for (const each of connections) each.socket = await openRawSocket(port, each);
    const start = performance.now();
    await Promise.all(connections.map((each) => each.run()));
    return { seconds: (performance.now() - start) / 1000, latencies };
  } finally {
    clearTimeout(watchdog);
    for (const each of connections) each.socket?.destroy();
  }
}
