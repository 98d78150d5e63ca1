import { STATUS_CODES, type IncomingMessage } from 'node:http';
import type { Duplex } from 'node:stream';
import { handleProtocols } from 'graphql-ws';
import { WebSocketServer, type WebSocket } from 'ws';
import type { Refusal } from '../graph/errors.js';
import { describeRefusal, toRefusal } from '../graph/execution/results.js';
import type { Graph } from '../graph/graph.js';
import { checkLimit } from '../graph/limit-errors.js';
import { CloseCode, Connection } from '../lib/connection.js';
import { limits } from '../lib/limits.js';
import { SECOND_MS } from '../lib/time.js';
import type { AddressOf } from './address.js';

const PING_EVERY_MS = 10 * SECOND_MS;
const CLOSE_WAIT_MS = SECOND_MS;

function refuseUpgrade(stream: Duplex, status: number, refusal?: Refusal): void {
  const body = refusal ? JSON.stringify({ errors: [describeRefusal(refusal)] }) : '';
  const headers = [
    `HTTP/1.1 ${status} ${STATUS_CODES[status] ?? ''}`,
    'Connection: close',
    'Content-Type: application/json',
    `Content-Length: ${Buffer.byteLength(body)}`,
    ...(refusal ? [`Retry-After: ${refusal.details.retryAfterSeconds ?? 10}`] : []),
  ];
  stream.end(`${headers.join('\r\n')}\r\n\r\n${body}`, () => stream.destroy());
}

/** Accepts WebSockets, holds them to the limits, and drops the dead ones. */
export class Sockets {
  private readonly server = new WebSocketServer({
    noServer: true,
    // Connection relies on this.
    perMessageDeflate: false,
    maxPayload: limits.frameBytes,
    handleProtocols,
    autoPong: false,
  });
  private readonly countByAddress = new Map<string, number>();
  private readonly unanswered = new WeakSet<WebSocket>();
  private readonly pings = setInterval(() => this.ping(), PING_EVERY_MS);

  constructor(
    private readonly graph: Graph,
    private readonly addressOf: AddressOf,
    private readonly handlers: ReadonlyMap<string, (connection: Connection) => void>,
  ) {}

  get size(): number {
    return this.server.clients.size;
  }

  async upgrade(request: IncomingMessage, stream: Duplex, head: Buffer): Promise<void> {
    const { rateLimiter, logger } = this.graph.services;
    const [path = ''] = (request.url ?? '').split('?');
    const handler = this.handlers.get(path.replace(/(.)\/$/, '$1'));
    if (!handler) {
      refuseUpgrade(stream, 404);
      return;
    }
    const address = this.addressOf(request);
    try {
      await rateLimiter.consume('request', address);
      if (rateLimiter.enabled)
        checkLimit('socketsPerAddress', (this.countByAddress.get(address) ?? 0) + 1);
    } catch (error) {
      refuseUpgrade(stream, 429, toRefusal(error, logger));
      return;
    }
    this.server.handleUpgrade(request, stream, head, (socket) => {
      this.count(address, 1);
      socket.once('close', () => this.count(address, -1));
      socket.on('pong', () => this.unanswered.delete(socket));
      socket.on('ping', (data) => {
        // Pongs that nobody reads must not pile up.
        if (socket.bufferedAmount < limits.socketBufferBytes) socket.pong(data);
      });
      // ws has already closed the socket with a code that names the cause, such as 1009.
      socket.on('error', () => undefined);
      handler(new Connection(socket, stream, address));
    });
  }

  async close(): Promise<void> {
    clearInterval(this.pings);
    const { clients } = this.server;
    const closed = new Promise((resolve) => this.server.close(resolve));
    for (const socket of clients) socket.close(CloseCode.GoingAway, 'The server is stopping.');
    const deadline = setTimeout(
      () => clients.forEach((socket) => socket.terminate()),
      CLOSE_WAIT_MS,
    );
    await closed;
    clearTimeout(deadline);
  }

  private count(address: string, step: number): void {
    const count = (this.countByAddress.get(address) ?? 0) + step;
    if (count === 0) this.countByAddress.delete(address);
    else this.countByAddress.set(address, count);
  }

  private ping(): void {
    for (const socket of this.server.clients) {
      if (this.unanswered.has(socket)) socket.terminate();
      else if (socket.readyState === socket.OPEN) {
        this.unanswered.add(socket);
        socket.ping();
      }
    }
  }
}
