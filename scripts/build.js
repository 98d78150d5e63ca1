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

/** These load files of their own at run time. */
const UNBUNDLED = ['@node-rs/bcrypt', 'pg-native', 'bufferutil', 'utf-8-validate'];

/**
 * Only strips types; `npm run typecheck` checks them. In a checkout the command is also bundled,
 * since Node takes seconds to load thousands of small modules. The package carries no one else's code.
 */
async function compile(sources, bundled) {
  const { build } = await import('esbuild');
  const common = { platform: 'node', format: 'esm', target: 'node20.19' };
  fs.rmSync('dist', { recursive: true, force: true });
  try {
    await build({ ...common, entryPoints: sources, outbase: 'src', outdir: 'dist' });
    if (bundled) {
      await build({
        ...common,
        entryPoints: ['src/cli/main.ts'],
        // As deep as the sources that find files by their own URL.
        outdir: 'dist/cli',
        chunkNames: 'chunk-[hash]',
        bundle: true,
        splitting: true,
        external: UNBUNDLED,
        banner: {
          js: "import { createRequire as requireFrom } from 'node:module'; const require = requireFrom(import.meta.url);",
        },
      });
    }
  } catch {
    process.exit(1);
  }
  fs.chmodSync('dist/cli/main.js', 0o755);
}

const forPackage = process.argv.includes('--package');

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
const inputs = [...sources, 'package-lock.json', 'tsconfig.json', 'scripts/build.js'];
if (forPackage) await compile(sources, false);
else await whenChanged(inputs, 'dist/.stamp', () => compile(sources, true));
if (forPackage) {
  run(process.execPath, ['node_modules/typescript/bin/tsc', '-p', 'tsconfig.build.json']);
}
