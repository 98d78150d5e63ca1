// Installs the packed tarball in an empty folder and uses it as a host would.
// Give an npm install spec, such as git+file:///path/to/tutti, to check that instead.
import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const folder = mkdtempSync(join(tmpdir(), 'tutti-package-'));

const EMBEDDING_PROGRAM = `
import { startServer } from 'tutti-server';

const server = await startServer({ port: 0, dataDir: 'embedded', logLevel: 'silent' });
const url: string = server.url;
const { status } = await fetch(new URL('/readyz', url));
await server.close();
if (status !== 200) throw new Error('/readyz answered ' + status);

// @ts-expect-error This compiles only if the options are typed.
export const mistyped = () => startServer({ port: 'four thousand' });
`;

function run(command, args, cwd = folder) {
  execFileSync(command, args, { cwd, stdio: ['ignore', 'inherit', 'inherit'], timeout: 600_000 });
}

function pack() {
  run('npm', ['pack', '--loglevel=error', '--pack-destination', folder], root);
  return `./${readdirSync(folder).find((name) => name.endsWith('.tgz'))}`;
}

async function printedUrl(child) {
  for await (const line of createInterface(child.stdout)) {
    const url = /http:\/\/127\.0\.0\.1:\d+/.exec(line)?.[0];
    if (url) return url;
  }
  throw new Error('tutti serve ended without printing its URL');
}

async function checkServe() {
  const child = spawn(join(folder, 'node_modules/.bin/tutti'), ['serve'], {
    cwd: folder,
    env: { PATH: process.env.PATH, PORT: '0' },
    stdio: ['ignore', 'pipe', 'inherit'],
    timeout: 60_000,
  });
  const exited = once(child, 'exit');
  try {
    const url = await printedUrl(child);
    child.stdout.resume();
    const response = await fetch(`${url}/graphql`, {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify({
        query:
          'mutation { register(input: { username: "ann", password: "secret-1" }) { user { username } } }',
      }),
    });
    assert.deepEqual(await response.json(), { data: { register: { user: { username: 'ann' } } } });
  } finally {
    child.kill('SIGTERM');
    await exited;
  }
  assert.equal(child.exitCode, 0);
}

function checkImport() {
  writeFileSync(join(folder, 'embed.ts'), EMBEDDING_PROGRAM);
  const tsc = join(root, 'node_modules/typescript/bin/tsc');
  const types = ['--types', 'node', '--typeRoots', join(root, 'node_modules/@types')];
  run(process.execPath, [
    tsc,
    '--strict',
    '--skipLibCheck',
    '--module',
    'nodenext',
    ...types,
    'embed.ts',
  ]);
  run(process.execPath, ['embed.js']);
}

try {
  const spec = process.argv[2] ?? pack();
  writeFileSync(join(folder, 'package.json'), '{ "private": true, "type": "module" }');
  run('npm', ['install', '--no-audit', '--no-fund', '--prefer-offline', spec]);
  await checkServe();
  checkImport();
  console.log('The installed package serves, and startServer is typed and runs.');
} finally {
  rmSync(folder, { recursive: true, force: true });
}
