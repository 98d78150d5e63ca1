import { existsSync } from 'node:fs';
import { createLogger } from '../lib/logger.js';
import { OperatorError } from '../lib/operator-error.js';
import type { Runtime } from '../server/runtime.js';
import { parseSettings, readEnvironment } from '../server/settings.js';
import { printFirstAdmin } from './serve.js';

/** Runs a command on the server's database, whether or not the server is running. */
export async function withRuntime<T>(work: (runtime: Runtime) => Promise<T>): Promise<T> {
  const settings = parseSettings(readEnvironment());
  if (settings.databaseUrl === undefined && !existsSync(settings.dataDir)) {
    throw new OperatorError(
      `There is no data in ${settings.dataDir}. Check DATA_DIR, or run "tutti serve" first.`,
    );
  }
  const { openRuntime } = await import('../server/runtime.js');
  const runtime = await openRuntime(
    settings,
    'command',
    createLogger(settings.logLevel, process.stderr),
  );
  try {
    printFirstAdmin(settings, runtime.generatedAdminPassword);
    return await work(runtime);
  } finally {
    await runtime.close();
  }
}
