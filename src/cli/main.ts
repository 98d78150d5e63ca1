#!/usr/bin/env node
import { setFlagsFromString } from 'node:v8';
import { Command } from 'commander';
import { Refusal } from '../graph/errors.js';
import { OperatorError } from '../lib/operator-error.js';
import { version } from '../lib/version.js';
import { addAccountCommands } from './account-commands.js';
import { addBackupCommands } from './backup-commands.js';
import { addDemoCommand } from './demo.js';
import { addPropertyCommands } from './property-commands.js';
import { addServeCommand } from './serve.js';
import { addTransferCommands } from './transfer-commands.js';

// Prisma caches the plans that its WebAssembly makes, so optimizing that costs more than it saves.
setFlagsFromString('--no-wasm-tier-up');
setFlagsFromString('--no-wasm-dynamic-tiering');

const program = new Command('tutti')
  .description(
    'A community server: plural systems, chat and moderation. Settings come from the environment and .env.',
  )
  .version(version)
  .showHelpAfterError('Run "tutti --help" for usage.');

addServeCommand(program);
addAccountCommands(program);
addPropertyCommands(program);
addTransferCommands(program);
addDemoCommand(program);
addBackupCommands(program);

try {
  await program.parseAsync();
} catch (error) {
  if (!(error instanceof OperatorError || error instanceof Refusal)) throw error;
  console.error(error.message);
  process.exitCode = 1;
}
