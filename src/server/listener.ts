import { once } from 'node:events';
import { createServer, IncomingMessage, type Server } from 'node:http';
import { isIPv6, type AddressInfo, type Socket } from 'node:net';
import { OperatorError } from '../lib/operator-error.js';
import { errorCode, errorLine } from '../lib/system-error.js';
import { SECOND_MS } from '../lib/time.js';
import type { Settings } from './settings.js';

export interface Listener {
  server: Server;
  url: string;
  /** Takes no more connections, and resolves once the open requests are answered. */
  finishRequests: () => Promise<void>;
}

const FINISH_REQUESTS_MS = 20 * SECOND_MS;

/**
 * Node treats any offer to upgrade as an "upgrade" event and leaves its body unread. Java's HTTP
 * client and `curl --http2` offer HTTP/2 with ordinary requests, which must be answered as such.
 */
class Request extends IncomingMessage {
  declare private offersUpgrade: boolean;

  get upgrade(): boolean {
    return this.offersUpgrade && this.headers.upgrade?.toLowerCase() === 'websocket';
  }

  set upgrade(offers: boolean) {
    this.offersUpgrade = offers;
  }
}

export async function listen({ port, host }: Settings): Promise<Listener> {
  const server: Server = createServer({
    IncomingMessage: Request,
    keepAliveTimeout: 65 * SECOND_MS,
  });
  const connections = new Set<Socket>();
  server.on('connection', (socket) => {
    connections.add(socket);
    socket.once('close', () => connections.delete(socket));
  });

  function closeIdle(): void {
    server.closeIdleConnections();
    // Browsers connect ahead of need, and Node counts a connection as busy until its first answer.
    for (const socket of connections) if (socket.bytesRead === 0) socket.destroy();
  }

  async function finishRequests(): Promise<void> {
    const closed = new Promise((resolve) => server.close(resolve));
    // A keep-alive connection becomes idle only once its answer is out.
    const sweep = setInterval(closeIdle, 20);
    const deadline = setTimeout(() => server.closeAllConnections(), FINISH_REQUESTS_MS);
    await closed;
    clearInterval(sweep);
    clearTimeout(deadline);
  }

  try {
    await once(server.listen({ port, host, backlog: 4096 }), 'listening');
  } catch (error) {
    const cause = errorCode(error) === 'EADDRINUSE' ? 'the port is in use' : errorLine(error);
    throw new OperatorError(`Cannot listen on ${host}:${port}: ${cause}. Check PORT and HOST.`);
  }
  const url = `http://${isIPv6(host) ? `[${host}]` : host}:${(server.address() as AddressInfo).port}`;
  return { server, url, finishRequests };
}
