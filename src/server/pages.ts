import { hash, timingSafeEqual } from 'node:crypto';
import express, { type Express, type NextFunction, type Request, type Response } from 'express';
import { toRefusal } from '../graph/execution/results.js';
import type { Graph } from '../graph/graph.js';
import { sendGraphiql } from './graphiql.js';
import type { Metrics } from './metrics.js';

function isSecret(given: string | undefined, expected: string): boolean {
  return timingSafeEqual(hash('sha256', given ?? '', 'buffer'), hash('sha256', expected, 'buffer'));
}

/** Everything that is no API: GraphiQL, health and metrics. */
export function createPages(
  { services }: Graph,
  metrics: Metrics | undefined,
  metricsToken: string | undefined,
): Express {
  const app = express().disable('x-powered-by').disable('etag');
  app.get('/', (_, response) => response.redirect('/graphql'));
  app.get('/graphql', sendGraphiql);
  app.get('/healthz', (_, response) => response.json({ status: 'ok' }));
  app.get('/readyz', async (_, response) => {
    await services.log.catchUp();
    response.json({ status: 'ok' });
  });
  if (metrics && metricsToken !== undefined) {
    app.get('/metrics', async (request, response) => {
      if (isSecret(request.headers.authorization, `Bearer ${metricsToken}`)) {
        response.type(metrics.registry.contentType).send(await metrics.registry.metrics());
      } else
        response
          .status(401)
          .set('WWW-Authenticate', 'Bearer')
          .json({ message: 'This needs the metrics token.' });
    });
  }
  app.use((_, response) => response.status(404).json({ message: 'Not found.' }));
  app.use((error: unknown, _request: Request, response: Response, _next: NextFunction) => {
    const { code, message } = toRefusal(error, services.logger);
    response.status(code === 'UNAVAILABLE' ? 503 : 500).json({ status: 'failing', message });
  });
  return app;
}
