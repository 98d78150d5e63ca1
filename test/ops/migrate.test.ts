import { createHash } from 'node:crypto';
import { expect, test } from 'vitest';
import { knownMigrations, migrate } from '../../src/db/migrate.js';
import { createDatabase, sql } from './databases.js';

test('nodes that start together on an empty database apply each migration once', async () => {
  const url = await createDatabase();

  await Promise.all([1, 2, 3].map(() => migrate({ connectionString: url })));

  const history = await sql(
    url,
    'SELECT migration_name, checksum, applied_steps_count FROM _prisma_migrations ORDER BY finished_at',
  );
  expect(history).toEqual(
    knownMigrations().map((migration) => ({
      migration_name: migration.name,
      checksum: createHash('sha256').update(migration.sql).digest('hex'),
      applied_steps_count: 1,
    })),
  );
});

test('a migration that fails leaves nothing behind and names the cause', async () => {
  const url = await createDatabase();
  await sql(url, 'CREATE TABLE "Message" (theirs int)');

  await expect(migrate({ connectionString: url })).rejects.toThrow(
    /refused migration \w+: relation "Message" already exists/,
  );

  const tables = await sql(url, `SELECT tablename FROM pg_tables WHERE schemaname = 'public'`);
  expect(tables).toEqual([{ tablename: 'Message' }]);
});
