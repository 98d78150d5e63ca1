// The REST server that one would write by hand, for the measured routes only.
import { createServer } from 'node:http';
import express, { type ErrorRequestHandler } from 'express';
import { Refusal } from './credentials.js';
import { decentRoutes } from './decent-routes.js';
import { listen } from './listen.js';
import { pluralKitRoutes } from './pluralkit-routes.js';
import { shinpuruRoutes } from './shinpuru-routes.js';

const answerRefusal: ErrorRequestHandler = (error, _request, response, next) => {
  if (error instanceof Refusal) response.status(error.status).json({ error: error.message });
  else next(error);
};

const app = express()
  .disable('etag')
  .disable('x-powered-by')
  .use(express.json())
  .use('/v1', pluralKitRoutes)
  .use('/api', decentRoutes, shinpuruRoutes)
  .get('/readyz', (_request, response) => void response.end())
  .use(answerRefusal);

listen(createServer(app));
