import { execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { Readable } from 'node:stream';
import { gunzipSync, gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { encodeArchive, type Header } from '../../src/db/backup/archive.js';
import { backUp } from '../../src/db/backup/backup.js';
import { checkBackup, restore } from '../../src/db/backup/restore.js';
import { withConnection } from '../../src/db/connect.js';
import { applyMigration, knownMigrations } from '../../src/db/migrate.js';
import { createDatabase, createMigratedDatabase, sql, tempFolder } from './databases.js';

const AWKWARD_TEXT = 'tab\there\nline\r\n\\.\n\\N \'"🌳';

function report() {}

async function save(url: string) {
  const file = join(tempFolder(), 'tutti.backup');
  await backUp({ connectionString: url }, { file, report });
  return file;
}

function load(url: string, file: string, force = true) {
  return restore({ connectionString: url }, { file, force, report });
}

async function seed(url: string, name: string) {
  await sql(
    url,
    `WITH server AS (INSERT INTO "Server" (secret, "homeGuildId", "botUserId") VALUES ('s', '1', '1')),
          author AS (INSERT INTO "User" (id, username, flair) VALUES ('1', $1, $2))
     INSERT INTO "Upload" (id, "uploaderId", "fileName", "contentType", sha256, data)
     VALUES ('2', '1', '', 'image/png', '', $3)`,
    [name, AWKWARD_TEXT, randomBytes(name === 'large' ? 1_500_000 : 100)],
  );
  return url;
}

function content(url: string) {
  return sql(
    url,
    `SELECT "User".*, "fileName", md5(data), (SELECT count(*) FROM pg_constraint) AS constraints
     FROM "User" JOIN "Upload" ON "uploaderId" = "User".id`,
  );
}

test('a backup brings every value back into an empty database', async () => {
  const [source, target] = [
    await seed(await createMigratedDatabase(), 'large'),
    await createDatabase(),
  ];
  await sql(
    source,
    `ALTER DATABASE ${new URL(source).pathname.slice(1)} SET DateStyle = 'SQL, DMY'`,
  );
  const file = await save(source);
  await sql(source, `ALTER DATABASE ${new URL(source).pathname.slice(1)} RESET DateStyle`);

  await load(target, file, false);

  expect(await content(target)).toEqual(await content(source));
  expect(await content(target)).toMatchObject([{ flair: AWKWARD_TEXT }]);
  expect(fs.statSync(file).mode & 0o777).toBe(0o600);
});

test('a backup holds every table but those of running nodes and the log', async () => {
  const url = await createMigratedDatabase();

  const { tables } = await checkBackup(await save(url));

  const left = await sql(
    url,
    `SELECT tablename FROM pg_tables WHERE schemaname = 'public' AND tablename <> ALL($1) ORDER BY 1`,
    [tables.map((table) => table.name)],
  );
  expect(left.map((row) => row.tablename)).toEqual([
    'Event',
    'EventOutbox',
    'Node',
    'Presence',
    '_prisma_migrations',
  ]);
});

test.each([
  { saved: 50, present: 7 },
  { saved: 7, present: 50 },
])('ids and the log never go back (saved $saved, present $present)', async ({ saved, present }) => {
  const url = await seed(await createMigratedDatabase(), 'ann');
  const setCounters = (value: number) =>
    sql(
      url,
      `DELETE FROM "Event"; INSERT INTO "Event" VALUES (${value}, '{}', '{}');
       SELECT setval('snowflake', ${value}); UPDATE "Server" SET "logEpoch" = ${value}`,
    );
  await setCounters(saved);
  const file = await save(url);
  await setCounters(present);

  await load(url, file);

  expect(await sql(url, 'SELECT position, topics, change FROM "Event"')).toEqual([
    { position: '52', topics: [], change: { type: 'LogRestarted' } },
  ]);
  const [after] = await sql(url, `SELECT "logEpoch", nextval('snowflake')::int FROM "Server"`);
  expect([saved, present]).not.toContain(after.logEpoch);
  expect(after.nextval).toBeGreaterThan(50);
});

test("an older version's backup is migrated, and tables that are not Tutti's are kept", async () => {
  const old = await createDatabase();
  await withConnection({ connectionString: old }, (client) =>
    applyMigration(client, knownMigrations()[0]),
  );
  const file = await save(await seed(old, 'ann'));
  const url = await seed(await createMigratedDatabase(), 'bob');
  await sql(url, 'CREATE TABLE theirs AS SELECT 1 AS kept');

  await load(url, file);

  expect(await sql(url, 'SELECT username FROM "User"')).toEqual([{ username: 'ann' }]);
  expect(await sql(url, 'TABLE _prisma_migrations')).toHaveLength(knownMigrations().length);
  expect(await sql(url, `SELECT head FROM begin_write('{}')`)).toEqual([{ head: '2' }]);
  expect(await sql(url, 'TABLE theirs')).toEqual([{ kept: 1 }]);
});

test('a refused restore names the cause and changes nothing', async () => {
  const file = await save(await seed(await createMigratedDatabase(), 'ann'));
  const url = await seed(await createMigratedDatabase(), 'bob');
  const before = await content(url);
  const good = fs.readFileSync(file);
  const header = await checkBackup(file);
  async function forge(changes: Partial<Header>, rows: Record<string, string> = {}) {
    const rowsOf = ({ name }: { name: string }) => Readable.from([Buffer.from(rows[name] ?? '')]);
    return gzipSync(await buffer(encodeArchive({ ...header, ...changes }, rowsOf)));
  }
  const edited = gunzipSync(good);
  edited.write('eve', edited.indexOf('\tann\t') + 1);

  const cases: [Buffer, RegExp][] = [
    [Buffer.alloc(0), /not a Tutti backup/],
    [Buffer.from('{"members":[]}'), /not a Tutti backup/],
    [gzipSync('some other archive'), /not a Tutti backup/],
    [good.subarray(0, good.length - 60), /cut short/],
    [good.subarray(0, good.length - 1), /cut short/],
    [gzipSync(edited), /damaged/],
    [await forge({ format: 2 }), /newer version/],
    [await forge({ migrations: [...header.migrations, '29990101000000_later'] }), /newer version/],
    [await forge({ tables: header.tables.slice(1) }), /tables are not those/],
    [await forge({}, { Emote: 'one column\n'.repeat(100_000) }), /missing data/],
    [await forge({}, { GroupMember: 'no\tsuch\n' }), /foreign key/],
  ];
  await expect(load(url, file, false)).rejects.toThrow('--force');
  for (const [bytes, cause] of cases) {
    fs.writeFileSync(file, bytes);
    await expect(load(url, file)).rejects.toThrow(cause);
  }

  expect(await content(url)).toEqual(before);
});

test('a backup is one moment, whatever is written while it runs', async () => {
  const url = await seed(await createMigratedDatabase(), 'ann');
  const file = join(tempFolder(), 'tutti.backup');
  const lines: string[] = [];
  // The write must land between two tables, so it blocks the callback.
  const write = `new (require('pg').Pool)({ connectionString: process.argv[1], allowExitOnIdle: true })
    .query('INSERT INTO "User" (id, username) VALUES (5, 5)')`;

  await backUp(
    { connectionString: url },
    {
      file,
      report(line) {
        if (lines.push(line) === 1) execFileSync(process.execPath, ['-e', write, url]);
      },
    },
  );

  expect(await sql(url, 'TABLE "User"')).toHaveLength(2);
  expect(lines).toEqual(['Server: 1 row', 'Upload: 1 row', 'User: 1 row']);
});

test('an interrupted backup keeps the earlier file and leaves no other', async () => {
  const url = await seed(await createMigratedDatabase(), 'large');
  const file = join(tempFolder(), 'tutti.backup');
  fs.writeFileSync(file, 'earlier');
  const interrupt = new AbortController();

  const saving = backUp(
    { connectionString: url },
    { file, report: () => interrupt.abort(), signal: interrupt.signal },
  );

  await expect(saving).rejects.toThrow('aborted');
  expect(fs.readdirSync(dirname(file))).toEqual(['tutti.backup']);
  expect(fs.readFileSync(file, 'utf8')).toBe('earlier');
});
