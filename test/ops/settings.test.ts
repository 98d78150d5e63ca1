import { writeFileSync } from 'node:fs';
import { afterEach, expect, onTestFinished, test, vi } from 'vitest';
import { readSettings } from '../../src/cli/read-settings.js';
import { startServer } from '../../src/index.js';
import { parseOptions, parseSettings } from '../../src/server/settings.js';
import { tempFolder } from './databases.js';

afterEach(() => void vi.unstubAllEnvs());

function withDotenv(content: string | Buffer) {
  const before = process.cwd();
  process.chdir(tempFolder());
  try {
    writeFileSync('.env', content);
    return readSettings();
  } finally {
    process.chdir(before);
  }
}

test('an empty variable leaves the value of .env in force', () => {
  vi.stubEnv('TUTTI_REGISTRATION', '');
  expect(withDotenv('\uFEFFTUTTI_REGISTRATION=closed\r\n').registrationOpen).toBe(false);
});

test('a "#" is a comment after a space, and text in quotes', () => {
  const dotenv = `TUTTI_ADMIN_PASSWORD='longer#pass'\nTUTTI_UPLOADS=off # for now\nOTHER=a#b`;
  expect(withDotenv(dotenv)).toMatchObject({ adminPassword: 'longer#pass', uploadsEnabled: false });
});

test('a quoted "#" may follow spaces around the equals sign', () => {
  expect(withDotenv('TUTTI_ADMIN_PASSWORD = "longer#pass"').adminPassword).toBe('longer#pass');
});

test.each([
  ['TUTTI_ADMIN_PASSWORD = longer#pass', 'TUTTI_ADMIN_PASSWORD in .env holds a "#"'],
  ['TUTTI_ADMIN_PASSWORD=longer#pass', 'TUTTI_ADMIN_PASSWORD in .env holds a "#"'],
  [Buffer.from('\uFEFFTUTTI_REGISTRATION=closed', 'utf16le'), 'save it as UTF-8'],
])('a .env that would be misread is refused (%#)', (content, message) => {
  expect(() => withDotenv(content)).toThrow(message);
});

test('a misspelt setting gets a warning', () => {
  const warnings = vi.spyOn(console, 'error').mockReturnValue();
  onTestFinished(() => warnings.mockRestore());
  withDotenv('TUTTI_REGISTRATIONS=closed');
  expect(warnings.mock.calls).toEqual([['Warning: TUTTI_REGISTRATIONS in .env is not a setting.']]);
});

test("a program's options follow the rules of the environment", async () => {
  const options = { port: 0, registrationOpen: false, rateLimit: false, memberRules: [] };
  expect(parseOptions(options)).toEqual({ ...parseSettings({}), ...options });
  expect(parseOptions(parseSettings({}))).toEqual(parseSettings({}));
  await expect(startServer({ port: 0, bcryptCost: 2, trustedProxies: ['foo'] })).rejects.toThrow(
    /trustedProxies must list.*bcryptCost must be a whole number from 4 to 16/,
  );
});
