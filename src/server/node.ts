import { createLogger, type Logger } from '../lib/logger.js';
import { startJobs } from './jobs.js';
import { listen } from './listener.js';
import { openRuntime, type Runtime } from './runtime.js';
import type { Settings } from './settings.js';
import { createTransports, type Transports } from './transports.js';

export interface RunningNode {
  url: string;
  runtime: Runtime;
  /** Finishes open requests, then stops everything. Calling it again does no harm. */
  close(): Promise<void>;
}

async function assemble(settings: Settings, logger: Logger): Promise<[Runtime, Transports]> {
  const runtime = await openRuntime(settings, 'server', logger);
  try {
    return [runtime, createTransports(runtime.graph, settings)];
  } catch (error) {
    await runtime.close();
    throw error;
  }
}

export async function startNode(
  settings: Settings,
  logger: Logger = createLogger(settings.logLevel, process.stderr),
): Promise<RunningNode> {
  // The port comes first, so that a busy one cannot swallow the first admin's password.
  // Whoever connects before the database is open waits.
  const { server, url, finishRequests } = await listen(settings);
  const assembling = assemble(settings, logger);
  let ready: Transports | undefined = undefined;
  function whenReady(use: (transports: Transports) => unknown): void {
    if (ready) use(ready);
    else
      assembling.then(
        ([, transports]) => use(transports),
        () => undefined,
      );
  }
  let closing: Promise<void> | undefined;
  server.on('request', (request, response) => {
    if (closing) response.setHeader('Connection', 'close');
    whenReady((transports) => transports.handle(request, response));
  });
  server.on('upgrade', (request, stream, head) => {
    stream.on('error', () => undefined);
    whenReady(({ sockets }) => sockets.upgrade(request, stream, head));
  });

  const [runtime, transports] = await assembling.catch((error: unknown) => {
    server.close().closeAllConnections();
    throw error;
  });
  ready = transports;
  const stopJobs = startJobs(runtime, settings);
  logger.info({ url }, 'serving');

  async function close(): Promise<void> {
    await Promise.all([finishRequests(), transports.sockets.close()]);
    runtime.graph.hub.close();
    await stopJobs();
    await runtime.close();
    logger.info('stopped');
  }
  return { url, runtime, close: () => (closing ??= close()) };
}
