import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Graph } from '../graph/graph.js';
import type { Connection } from '../lib/connection.js';
import { apis } from '../rest/apis.js';
import { Bridge } from '../rest/bridge.js';
import { serveRest, type Served } from '../rest/router.js';
import { addressResolver } from './address.js';
import { graphqlOverHttp } from './graphql-http.js';
import { graphqlOverSocket } from './graphql-socket.js';
import { createMetrics } from './metrics.js';
import { createPages } from './pages.js';
import type { Settings } from './settings.js';
import { Sockets } from './sockets.js';

export interface Transports {
  handle(request: IncomingMessage, response: ServerResponse): void;
  sockets: Sockets;
}

const GRAPHQL: Served = { api: 'graphql', route: '/graphql' };
const PAGE: Served = { api: 'pages', route: 'page' };

function isGraphqlCall({ url = '', method, headers }: IncomingMessage): boolean {
  const isBrowsing = method === 'GET' && headers.accept?.includes('text/html');
  return /^\/graphql\/?(\?|$)/.test(url) && !isBrowsing;
}

/** Puts every protocol in front of the graph. */
export function createTransports(graph: Graph, settings: Settings): Transports {
  const { logger } = graph.services;
  const addressOf = addressResolver(settings.trustedProxies);
  const bridge = new Bridge(graph);
  const socketHandlers = new Map([['/graphql', graphqlOverSocket(graph)]]);
  for (const api of apis) {
    if (api.onSocket)
      socketHandlers.set('/', (connection: Connection) => api.onSocket?.(connection, bridge));
  }
  const sockets = new Sockets(graph, addressOf, socketHandlers);
  const metrics = settings.metricsToken === undefined ? undefined : createMetrics(graph, sockets);
  const pages = createPages(graph, metrics, settings.metricsToken);
  const graphql = graphqlOverHttp(graph);

  function dispatch(req: IncomingMessage, res: ServerResponse): Served {
    const address = addressOf(req);
    if (isGraphqlCall(req)) {
      void graphql({ req, res, address });
      return GRAPHQL;
    }
    const served = serveRest(bridge, apis, [req, res], address);
    if (!served) pages(req, res);
    return served ?? PAGE;
  }

  function handle(request: IncomingMessage, response: ServerResponse): void {
    const startedAt = performance.now();
    const served = dispatch(request, response);
    if (!metrics && !logger.isLevelEnabled('debug')) return;
    response.once('finish', () => {
      const ms = performance.now() - startedAt;
      metrics?.observe(served, response.statusCode, ms / 1000);
      logger.debug({ ...served, status: response.statusCode, ms: Math.round(ms) }, 'request');
    });
  }
  return { handle, sockets };
}
