import { readFileSync, statSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { tutti } from '../ops/command.js';
import { tempFolder } from '../ops/databases.js';
import { useServer } from '../support/server.js';
import { exported, exportText, sample } from './helpers.js';

const server = useServer();

function run(cwd: string, ...args: string[]) {
  return tutti(args, cwd, { DATABASE_URL: server.databaseUrl });
}

test('the commands move a system in and out of a running server', async () => {
  const [user, folder] = [await server.user(), tempFolder()];
  const forUser = (...args: string[]) => run(folder, ...args, '--user', user.username);
  writeFileSync(join(folder, 'in.json'), `\uFEFF${sample('pluralkit-v2')}`, 'utf16le');

  const rehearsed = await forUser('import', 'in.json', '--dry-run');
  expect(rehearsed.stdout).toMatch(/^Dry run: nothing was stored.*Members +1 created/s);

  const { code, stdout, stderr } = await forUser('import', 'in.json');
  expect(code).toBe(0);
  expect(stderr).toContain('Importing switches: 2 of 2');
  expect(stdout).toMatch(/System +orchrd, created.*Accounts +2 linked/s);
  const byToken = user.with(/Token: (\S+)/.exec(stdout)![1]);
  expect((await exported(byToken)).accounts).toContain(466378653216014359n);

  const out = join(folder, 'out.json');
  writeFileSync(out, 'x'.repeat(10_000), { mode: 0o644 });
  const [, printed] = await Promise.all([forUser('export', 'out.json'), forUser('export')]);
  const file = await exportText(user);
  expect([readFileSync(out, 'utf8'), printed.stdout]).toEqual([file, file.trimEnd()]);
  expect(statSync(out).mode & 0o777).toBe(0o600);
});

test('a failed import says why, and exits with 1', async () => {
  const folder = tempFolder();
  const members = Array(12).fill({ name: 'Ash', color: 'red' });
  writeFileSync(join(folder, 'faulty.json'), JSON.stringify({ members }));
  writeFileSync(join(folder, 'huge.json'), '');
  truncateSync(join(folder, 'huge.json'), 2 ** 32);
  const results = await Promise.all(
    ['faulty.json', 'huge.json', 'missing.json'].map((file) =>
      run(folder, 'import', file, '--user', 'admin'),
    ),
  );
  expect(results).toEqual(
    [
      'members.11.color must be six hex digits',
      'limit importBytes',
      'Cannot read missing.json',
    ].map((cause) => ({ code: 1, stdout: '', stderr: expect.stringContaining(cause) })),
  );
});
