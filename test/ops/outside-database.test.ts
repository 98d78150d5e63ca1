import { expect, onTestFinished, test } from 'vitest';
import { openDatabase } from '../../src/db/open.js';
import { createLogger } from '../../src/lib/logger.js';
import { startTestServer } from '../support/server.js';
import { createDatabase, sql } from './databases.js';

test("the database's own defaults and the URL's options change no result", async () => {
  const url = new URL(await createDatabase());
  const alter = `ALTER DATABASE ${url.pathname.slice(1)} SET`;
  await sql(
    url.href,
    `CREATE SCHEMA ${url.username}; ${alter} TimeZone = 'Asia/Tokyo'; ${alter} DateStyle = 'SQL, DMY';
     ${alter} default_transaction_isolation = 'repeatable read'`,
  );
  url.searchParams.set('options', '-c application_name=mine');
  const server = await startTestServer({ databaseUrl: url.href });
  onTestFinished(server.close);

  const users = await Promise.all(Array.from({ length: 8 }, () => server.user()));

  const { viewer } = await users[0].data('{ viewer { user { createdAt } } }');
  const [stored] = await server.sql(
    `SELECT extract(epoch FROM "createdAt") * 1000 AS ms, now() - "createdAt" < '1 hour' AS recent
     FROM public."User" WHERE id = $1`,
    [users[0].id],
  );
  expect([Date.parse(viewer.user.createdAt), stored.recent]).toEqual([Number(stored.ms), true]);
  expect(await server.services.db.read('SHOW application_name')).toEqual([
    { application_name: 'mine' },
  ]);
});

test('a database in another encoding, and a password that breaks its URL, are refused', async () => {
  const open = (databaseUrl: string) =>
    openDatabase({ databaseUrl, dataDir: '', role: 'server', logger: createLogger('silent') });
  const latin = await createDatabase(`TEMPLATE template0 ENCODING 'LATIN1' LOCALE 'C'`);

  await expect(open(latin)).rejects.toThrow('has the encoding LATIN1; Tutti needs UTF8');
  await expect(open('postgres://localhost:a/b@localhost/tutti')).rejects.toThrow('percent-encode');
});
