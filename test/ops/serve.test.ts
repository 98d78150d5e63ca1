import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { connect } from 'node:net';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import { expect, onTestFinished, test } from 'vitest';
import { graphqlSocket } from '../limits/sockets.js';
import { launch, serve, tutti } from './command.js';
import { createMigratedDatabase, sql, tempFolder } from './databases.js';
import { processesIn } from './processes.js';

function oneLine(cause: RegExp) {
  const line = new RegExp(`^[^\\n]*${cause.source}[^\\n]*\\n$`);
  return { code: 1, stdout: '', stderr: expect.stringMatching(line) };
}

/** A request that the server has begun, and whose body is yet to come. */
async function beginRequest(url: string) {
  const open = request(`${url}/graphql`, {
    method: 'POST',
    headers: { 'content-type': 'application/json', expect: '100-continue' },
  });
  await once(open, 'continue');
  return async (query: string) => {
    const [response] = await once(open.end(JSON.stringify({ query })), 'response');
    return json(response);
  };
}

test('a server starts from nothing, holds its port and folder, and stops cleanly', async () => {
  const folder = tempFolder();
  const dataDir = join(folder, 'kept');
  writeFileSync(
    join(folder, '.env'),
    'DATA_DIR=kept\nTUTTI_ADMIN_USERNAME="ann" # the first\nPORT=overridden\nTUTTI_BCRYPT_COST=4\n',
  );

  const first = await serve(folder);
  const printed = (await first.lines.until((line) => line.includes('Password'))).join('\n');
  const password = /Password: (\S{16,})/.exec(printed)![1];
  for (const path of ['/graphql', '/v1', '/api']) expect(printed).toContain(first.url + path);
  const admin = await first.anonymous.login('ann', password);

  const { port } = new URL(first.url);
  expect(
    await Promise.all([
      tutti(['serve'], folder, { PORT: port, DATA_DIR: 'other' }),
      tutti(['serve'], folder, { PORT: '0' }),
    ]),
  ).toEqual([oneLine(/port is in use/), oneLine(/kept is in use by another Tutti server/)]);

  const unused = connect(Number(port), '127.0.0.1').resume();
  const unusedClosed = once(unused, 'close');
  const { inbox } = await graphqlSocket(admin);
  const finishRequest = await beginRequest(first.url);
  const stopped = first.stop('SIGTERM');
  expect(await inbox.ended).toMatchObject({ code: 1001 });
  await unusedClosed;
  expect(
    await finishRequest(
      'mutation { register(input: { username: "late", password: "secret-1" }) { __typename } }',
    ),
  ).toEqual({ data: { register: { __typename: 'RegisterPayload' } } });
  const { code, stderr } = await stopped;
  expect(code).toBe(0);
  expect(stderr).not.toContain(password);
  const logged = stderr.trim().split('\n');
  expect(logged.map((line) => JSON.parse(line).msg)).toEqual(['serving', 'stopped']);
  expect(processesIn(dataDir)).toEqual([]);

  const second = await serve(folder);
  await second.anonymous.login('late', 'secret-1');
  expect(await second.stop('SIGINT')).toMatchObject({
    code: 0,
    stdout: expect.not.stringContaining('Password'),
  });
  expect(processesIn(dataDir)).toEqual([]);
}, 90_000);

test('a start that cannot work says why in one line, without the secrets it was given', async () => {
  const folder = tempFolder();
  mkdirSync(join(folder, '.env'));
  const newer = await createMigratedDatabase();
  await sql(
    newer,
    `INSERT INTO _prisma_migrations (id, checksum, migration_name, finished_at)
     VALUES ('1', '', '29990101000000_later', now())`,
  );
  const nowhere = `postgres://ann:hunter2@localhost/tutti?host=${folder}`;

  const results = await Promise.all([
    tutti(['serve'], folder, { PORT: 'eighty', TUTTI_METRICS_TOKEN: 'hunter2' }),
    tutti(['serve'], folder, { PORT: '0', DATABASE_URL: nowhere }),
    tutti(['serve'], folder, { PORT: '0', DATABASE_URL: newer }),
  ]);

  expect(results).toEqual([
    oneLine(/PORT must be a whole number.*TUTTI_METRICS_TOKEN must have/),
    oneLine(/Cannot reach the database in DATABASE_URL/),
    oneLine(/newer version of Tutti \(migration 29990101000000_later\)/),
  ]);
  expect(JSON.stringify(results)).not.toContain('hunter2');
}, 60_000);

test('a program that starts and closes a server ends by itself', async () => {
  const folder = tempFolder();
  const program = `
    import { startServer } from '${new URL('../../dist/index.js', import.meta.url)}';
    const server = await startServer({ port: 0, logLevel: 'silent', metricsToken: 'x'.repeat(16) });
    const { status } = await fetch(server.url + '/readyz');
    await Promise.all([server.close(), server.close()]);
    console.log(status, typeof server.generatedAdminPassword);`;

  const { exited, stop } = launch(['--input-type=module', '--eval', program], folder);
  onTestFinished(async () => void (await stop()));

  expect(await exited).toEqual({ code: 0, stdout: '200 string', stderr: '' });
  expect(processesIn(folder)).toEqual([]);
}, 60_000);
