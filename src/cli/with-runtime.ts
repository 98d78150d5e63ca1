import { existsSync } from 'node:fs';
import { isOutage } from '../db/failures.js';
import { createLogger } from '../lib/logger.js';
import { OperatorError } from '../lib/operator-error.js';
import type { Runtime } from '../server/runtime.js';
import { readSettings } from './read-settings.js';
import { printFirstAdmin } from './serve.js';

/** Runs a command on the server's database, whether or not the server is running. */
export async function withRuntime<T>(work: (runtime: Runtime) => Promise<T>): Promise<T> {
  const settings = readSettings();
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
    // Standard output may be an export.
    printFirstAdmin(settings, runtime.generatedAdminPassword, console.error);
    return await work(runtime);
  } catch (error) {
    if (!isOutage(error)) throw error;
    throw new OperatorError(
      'The database went away. The command took effect whole or not at all; run it again.',
    );
  } finally {
    await runtime.close();
  }
}
