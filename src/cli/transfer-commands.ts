import { createReadStream } from 'node:fs';
import { open } from 'node:fs/promises';
import { buffer } from 'node:stream/consumers';
import type { Command } from 'commander';
import type { Context } from '../graph/context.js';
import { Refusal } from '../graph/errors.js';
import { checkLimit } from '../graph/limit-errors.js';
import { limits } from '../lib/limits.js';
import { OperatorError } from '../lib/operator-error.js';
import { errorLine } from '../lib/system-error.js';
import type { ImportSummary } from '../transfer/import.js';
import type { Progress } from '../transfer/store/job.js';
import { withRuntime } from './with-runtime.js';

const PROGRESS_STEP = 10_000;

function asUser<T>(username: string, work: (context: Context) => Promise<T>): Promise<T> {
  return withRuntime(async ({ graph, services }) => {
    const { findUser } = await import('../community/operator.js');
    const { id } = await findUser(services, username);
    return work(await graph.visit({ kind: 'operator', token: id }, null));
  });
}

/** Reads one byte past the limit at most, so that a huge file is refused at once. */
async function readWithinLimit(file: string): Promise<Buffer> {
  const bytes = await buffer(createReadStream(file, { end: limits.importBytes })).catch(
    (error: unknown) => {
      throw new OperatorError(`Cannot read ${file}: ${errorLine(error)}.`);
    },
  );
  checkLimit('importBytes', bytes.length);
  return bytes;
}

const showProgress: Progress = (step, done, all) => {
  if (all > 0 && (done === all || done % PROGRESS_STEP === 0)) {
    console.error(`Importing ${step}: ${done} of ${all}`);
  }
};

function counts(tally: object): string {
  return Object.entries(tally)
    .map(([outcome, count]) => `${String(count)} ${outcome}`)
    .join(', ');
}

function describeSummary(summary: ImportSummary): string {
  const { dryRun, systemId, systemCreated, systemUpdated, token } = summary;
  const change = systemUpdated ? 'updated' : 'unchanged';
  return [
    dryRun ? 'Dry run: nothing was stored. An import would give:' : 'Imported.',
    `  System    ${systemId ? `${systemId}, ` : ''}${systemCreated ? 'created' : change}`,
    `  Members   ${counts(summary.members)}`,
    `  Groups    ${counts(summary.groups)}`,
    `  Switches  ${counts(summary.switches)}`,
    `  Accounts  ${counts(summary.accounts)}`,
    ...summary.warnings.map((warning) => `Warning: ${warning}`),
    ...(token ? [`The system's token is shown only once:\n  Token: ${token}`] : []),
  ].join('\n');
}

/** A refusal's own message lists only the first few faults. */
function listProblems(error: unknown, file: string): never {
  if (!(error instanceof Refusal) || !error.details.problems) throw error;
  const lines = error.details.problems.map(
    ({ field, message }) => `  ${field.join('.') || 'The file'} ${message}`,
  );
  throw new OperatorError([`Nothing was imported from ${file}:`, ...lines].join('\n'));
}

async function runImport(
  file: string,
  { user, dryRun }: { user: string; dryRun: boolean },
): Promise<void> {
  const bytes = await readWithinLimit(file);
  const summary = await asUser(user, async (context) => {
    const { importSystem } = await import('../transfer/import.js');
    console.error(`Checking ${file}`);
    return importSystem(context, bytes, { at: [], dryRun, progress: showProgress });
  }).catch((error: unknown) => listProblems(error, file));
  console.log(describeSummary(summary));
}

async function writePrivately(file: string, text: string): Promise<void> {
  const handle = await open(file, 'w', 0o600);
  try {
    // A file that was there before keeps its mode otherwise.
    if ((await handle.stat()).isFile()) await handle.chmod(0o600);
    await handle.writeFile(text);
  } finally {
    await handle.close();
  }
}

async function runExport(file: string | undefined, { user }: { user: string }): Promise<void> {
  const text = await asUser(user, async (context) => {
    if (context.viewer.identity.systemId === null) {
      throw new OperatorError(`The user ${JSON.stringify(user)} has no system.`);
    }
    const { exportSystem } = await import('../transfer/export.js');
    return exportSystem(context);
  });
  if (file === undefined) {
    // Unlike a write to the stream, this bears a reader that stops early.
    console.log('%s', text.trimEnd());
    return;
  }
  await writePrivately(file, text).catch((error: unknown) => {
    throw new OperatorError(`Cannot write ${file}: ${errorLine(error)}.`);
  });
  console.error(`Saved ${file}. It holds the system's private data.`);
}

export function addTransferCommands(program: Command): void {
  program
    .command('import')
    .description("import a PluralKit or Tupperbox file into a user's system")
    .argument('<file>', 'the export file')
    .requiredOption('--user <name>', 'the account, which gets a system if it has none')
    .option('--dry-run', 'report what would change, and store nothing', false)
    .action(runImport);
  program
    .command('export')
    .description("write a user's system as a PluralKit file")
    .argument('[file]', 'the file to write (default: standard output)')
    .requiredOption('--user <name>', 'an account of the system')
    .action(runExport);
}
