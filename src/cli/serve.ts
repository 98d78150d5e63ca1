import type { Command } from 'commander';
import type { RunningNode } from '../server/node.js';
import type { Settings } from '../server/settings.js';
import { readSettings } from './read-settings.js';

const STOP_PATIENCE_MS = 30_000;

/** A database that hangs must not keep the process alive. Every answered write is committed. */
function giveUp(): void {
  console.error('Tutti did not stop in time, and exits without waiting for the database.');
  process.exit(1);
}

/** Call it before starting, so that a signal during the start also ends in an orderly stop. */
export function untilSignal(): Promise<void> {
  return new Promise((resolve) => {
    for (const name of ['SIGINT', 'SIGTERM', 'SIGHUP']) {
      process.on(name, () => {
        setTimeout(giveUp, STOP_PATIENCE_MS).unref();
        resolve();
      });
    }
  });
}

export function printUrls({ url }: RunningNode): void {
  console.log(`Tutti is running at ${url}
  GraphQL and GraphiQL  ${url}/graphql
  PluralKit             ${url}/v1 and /v2
  Decent and shinpuru   ${url}/api`);
}

export function printFirstAdmin(
  { adminUsername }: Settings,
  password: string | undefined,
  print = console.log,
): void {
  if (password === undefined) return;
  print(`The first admin is "${adminUsername}". This is shown only once:\n  Password: ${password}`);
}

async function serve(): Promise<void> {
  const settings = readSettings();
  const signalled = untilSignal();
  // Loaded late, so that --help and a bad setting answer at once.
  const { startNode } = await import('../server/node.js');
  const node = await startNode(settings);
  printUrls(node);
  printFirstAdmin(settings, node.runtime.generatedAdminPassword);
  await signalled;
  await node.close();
}

export function addServeCommand(program: Command): void {
  program.command('serve').description('run the server until Ctrl-C or SIGTERM').action(serve);
}
