import { collectDefaultMetrics, Counter, Gauge, Histogram, Registry } from 'prom-client';
import type { Graph } from '../graph/graph.js';
import type { Served } from '../rest/router.js';

export interface Metrics {
  registry: Registry;
  observe(served: Served, status: number, seconds: number): void;
}

/** No label comes from a request's own text. */
export function createMetrics({ services, hub }: Graph, sockets: { size: number }): Metrics {
  const registry = new Registry();
  const registers = [registry];
  collectDefaultMetrics({ register: registry });

  function gauge(name: string, help: string, read: () => number): Gauge {
    return new Gauge({
      name: `tutti_${name}`,
      help,
      registers,
      collect() {
        this.set(read());
      },
    });
  }
  function counter(name: string, help: string, read: () => number): Counter {
    return new Counter({
      name: `tutti_${name}_total`,
      help,
      registers,
      collect() {
        this.reset();
        this.inc(read());
      },
    });
  }
  gauge('sockets', 'Open WebSockets.', () => sockets.size);
  gauge('subscriptions', "Open subscriptions, Decent's sockets included.", () => hub.size);
  gauge('log_position', 'The last event that this node has seen.', () => Number(services.log.head));
  gauge('cache_bytes', 'The estimated size of the row cache.', () => services.store.bytes);
  counter('cache_hits', 'Reads answered from the row cache.', () => services.store.hits);
  counter(
    'cache_misses',
    'Cacheable reads that went to the database.',
    () => services.store.misses,
  );
  counter('sql_statements', 'Statements sent to PostgreSQL.', () => services.db.statementCount);

  const requests = new Histogram({
    name: 'tutti_http_request_seconds',
    help: 'The time to answer an HTTP request.',
    labelNames: ['api', 'route', 'status'],
    buckets: [0.002, 0.01, 0.05, 0.25, 1, 5],
    registers,
  });
  return {
    registry,
    observe: (served, status, seconds) => requests.observe({ ...served, status }, seconds),
  };
}
