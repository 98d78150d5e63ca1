import { hash } from 'node:crypto';
import { once } from 'node:events';
import { createRequire } from 'node:module';
import { promisify } from 'node:util';
import { Worker } from 'node:worker_threads';
import { gunzip } from 'node:zlib';
import type { Request, Response } from 'express';
import { EXAMPLES } from './graphiql-examples.js';
import { FETCHER } from './graphiql-fetcher.js';

const OPTIONS = {
  title: 'Tutti',
  defaultQuery: EXAMPLES,
  // The page's own welcome would hide the examples.
  initialQuery: null,
  // By default each edit goes into the URL, and with it a password into the browser's history.
  onEditQuery: null,
  fetcher: 'FETCHER',
  // Headers hold credentials, which should not outlive the tab.
  shouldPersistHeaders: false,
};

/** The page holds all that it needs, and the browser is told to fetch nothing else. */
const CONTENT_POLICY =
  "default-src 'self' 'unsafe-inline' 'unsafe-eval' data: blob:; frame-ancestors 'none'; form-action 'none'";

// A module stays loaded for good. In a worker, its many megabytes go once the page is packed.
const RENDER = `
  const { parentPort, workerData } = require('node:worker_threads');
  const { path, options, fetcher } = workerData;
  const page = require(path).renderGraphiQL(options).replace('"FETCHER"', () => fetcher);
  parentPort.postMessage(require('node:zlib').gzipSync(page));`;

interface Page {
  packed: Buffer;
  etag: string;
}

async function renderPage(): Promise<Page> {
  const path = createRequire(import.meta.url).resolve('@graphql-yoga/render-graphiql');
  const worker = new Worker(RENDER, {
    eval: true,
    execArgv: [],
    workerData: { path, options: OPTIONS, fetcher: FETCHER },
  });
  const [bytes] = (await once(worker, 'message')) as [Uint8Array];
  return { packed: Buffer.from(bytes), etag: `W/"${hash('sha256', bytes, 'base64url')}"` };
}

let page: Promise<Page> | undefined;
let unpacked: Promise<Buffer> | undefined;

export async function sendGraphiql(request: Request, response: Response): Promise<void> {
  const { packed, etag } = await (page ??= renderPage());
  response.type('html').set({
    ETag: etag,
    'Cache-Control': 'no-cache',
    Vary: 'Accept, Accept-Encoding',
    'Content-Security-Policy': CONTENT_POLICY,
  });
  if (request.acceptsEncodings('gzip')) response.set('Content-Encoding', 'gzip').send(packed);
  else response.send(await (unpacked ??= promisify(gunzip)(packed)));
}
