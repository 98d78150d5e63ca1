// Makes a checkout ready to run, skipping each step whose inputs have not changed.
// With --package it builds afresh and adds type declarations. It must load without node_modules.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import { delimiter, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

function read(file) {
  return fs.existsSync(file) ? fs.readFileSync(file, 'utf8') : undefined;
}

/** Shows a command's output only if it fails. */
function run(command, args, env = {}) {
  const result = spawnSync(command, args, { env: { ...process.env, ...env }, encoding: 'utf8' });
  if (result.status === 0) return;
  console.error(result.error?.message ?? result.stdout + result.stderr);
  process.exit(1);
}

async function whenChanged(inputs, stampFile, step) {
  const hash = createHash('sha256');
  for (const file of inputs) hash.update(`${file}\0${read(file)}\0`);
  const stamp = hash.digest('hex');
  if (read(stampFile) === stamp) return;
  fs.rmSync(stampFile, { force: true });
  await step();
  fs.writeFileSync(stampFile, stamp);
}

/** npm writes its record of node_modules last, so an interrupted install has none. */
function hasLockedPackages() {
  const record = read('node_modules/.package-lock.json');
  if (record === undefined) return false;
  const installed = JSON.parse(record).packages;
  return Object.entries(JSON.parse(read('package-lock.json')).packages).every(
    ([path, { version, optional }]) => !path || optional || installed[path]?.version === version,
  );
}

function install() {
  // A linked node_modules belongs to another checkout.
  if (fs.lstatSync('node_modules', { throwIfNoEntry: false })?.isSymbolicLink()) return;
  if (hasLockedPackages()) return;
  console.error('Installing dependencies...');
  // No dependency needs its install script, and Prisma's would download an engine.
  const flags = ['--include=dev', '--include=optional', '--ignore-scripts', '--no-audit'];
  run('npm', ['ci', ...flags]);
}

function generateClient() {
  run(process.execPath, ['node_modules/prisma/build/index.js', 'generate'], {
    // Generating does not use the schema engine; naming any program keeps Prisma from fetching it.
    PRISMA_SCHEMA_ENGINE_BINARY: process.execPath,
    CHECKPOINT_DISABLE: '1',
    PATH: `${resolve('node_modules/.bin')}${delimiter}${process.env.PATH}`,
  });
}

/** Only strips types; `npm run typecheck` checks them. */
async function compile(sources) {
  const { build } = await import('esbuild');
  fs.rmSync('dist', { recursive: true, force: true });
  await build({
    entryPoints: sources,
    outbase: 'src',
    outdir: 'dist',
    platform: 'node',
    format: 'esm',
    target: 'node20.19',
  }).catch(() => process.exit(1));
  if (fs.existsSync('dist/cli/main.js')) fs.chmodSync('dist/cli/main.js', 0o755);
}

const forPackage = process.argv.includes('--package');
if (forPackage) fs.rmSync('dist/.stamp', { force: true });

install();
await whenChanged(
  [
    'prisma/schema.prisma',
    'node_modules/prisma/package.json',
    'node_modules/@pothos/plugin-prisma/package.json',
  ],
  'src/db/generated/.stamp',
  generateClient,
);
const sources = fs
  .readdirSync('src', { recursive: true })
  .filter((name) => name.endsWith('.ts') && !name.endsWith('.d.ts'))
  .map((name) => join('src', name))
  .sort();
await whenChanged([...sources, 'tsconfig.json', 'scripts/build.js'], 'dist/.stamp', () =>
  compile(sources),
);
if (forPackage) {
  run(process.execPath, ['node_modules/typescript/bin/tsc', '-p', 'tsconfig.build.json']);
}
