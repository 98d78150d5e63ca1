import { randomUUID } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type pg from 'pg';
import { inject, onTestFinished } from 'vitest';
import { withConnection } from '../../src/db/connect.js';

/** A folder that is removed after the current test. */
export function tempFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'tutti-ops-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));
  return folder;
}

export async function sql(target: string | pg.ClientConfig, text: string, values?: unknown[]) {
  const connection = typeof target === 'string' ? { connectionString: target } : target;
  return (await withConnection(connection, (client) => client.query(text, values))).rows;
}

/** The URL of a new database in the suite's PostgreSQL. */
export async function createDatabase(options = '') {
  const url = new URL(inject('adminDatabaseUrl'));
  const name = `ops_${randomUUID().replaceAll('-', '')}`;
  await sql(url.href, `CREATE DATABASE ${name} ${options}`);
  url.pathname = name;
  return url.href;
}

export function createMigratedDatabase() {
  return createDatabase(`TEMPLATE ${inject('templateDatabase')}`);
}
