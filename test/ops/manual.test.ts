import { tmpdir } from 'node:os';
import { parse } from 'dotenv';
import { expect, test } from 'vitest';
import { parseSettings, VARIABLES } from '../../src/server/settings.js';
import { tutti } from './command.js';
import { namedRows, readProjectFile } from './manual.js';

const hosting = readProjectFile('docs/hosting.md');

test('docs/hosting.md and .env.example give every setting with its default', () => {
  const names = Object.values(VARIABLES);
  const documented = namedRows(hosting.slice(0, hosting.indexOf('## Commands')));
  const example = parse(readProjectFile('.env.example').replace(/^#(?=[A-Z_]+=)/gm, ''));

  expect(Object.keys(documented).sort()).toEqual(names.sort());
  expect(parseSettings(documented)).toEqual(parseSettings({}));
  expect(example).toEqual(documented);
  for (const option of Object.keys(VARIABLES)) expect(hosting).toContain(`\`${option}\``);
});

test('docs/hosting.md shows the commands as "tutti --help" does', async () => {
  const { stdout } = await tutti(['--help'], tmpdir());

  expect(hosting).toContain(stdout.slice(stdout.indexOf('Commands:')));
});
