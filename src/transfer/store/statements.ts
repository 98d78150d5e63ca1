import type { Transaction } from '../../events/writer.js';
import { chunksOf } from '../pace.js';

type Table = 'Member' | 'MemberActivity' | 'Group' | 'GroupMember';

const ROWS_PER_STATEMENT = 500;

async function runOnRows(tx: Transaction, sql: string, rows: readonly object[]): Promise<void> {
  for (const chunk of chunksOf(rows, ROWS_PER_STATEMENT)) {
    const json = JSON.stringify(chunk, (_, value: unknown) =>
      typeof value === 'bigint' ? String(value) : value,
    );
    await tx.prisma.$executeRawUnsafe(sql, json);
  }
}

function givenRows(table: Table): string {
  return `jsonb_populate_recordset(NULL::"${table}", $1::jsonb) AS given`;
}

/** A column that a row leaves out is null. */
export function insertRows(tx: Transaction, table: Table, rows: readonly object[]): Promise<void> {
  return runOnRows(tx, `INSERT INTO "${table}" SELECT * FROM ${givenRows(table)}`, rows);
}

export function updateRows(
  tx: Transaction,
  table: Table,
  columns: readonly string[],
  rows: readonly { id: string }[],
): Promise<void> {
  const assignments = columns.map((column) => `"${column}" = given."${column}"`).join(', ');
  return runOnRows(
    tx,
    `UPDATE "${table}" SET ${assignments} FROM ${givenRows(table)} WHERE "${table}"."id" = given."id"`,
    rows,
  );
}

/** Those of the short ids and UUIDs that are in use anywhere on the server. */
export async function takenReferences(
  tx: Transaction,
  table: 'System' | 'Member' | 'Group',
  references: readonly (string | undefined)[],
): Promise<Set<string>> {
  const aliases =
    table === 'System' ? 'OR EXISTS (SELECT FROM "SystemAlias" WHERE "reference" = wanted)' : '';
  const rows = await tx.prisma.$queryRawUnsafe<{ wanted: string }[]>(
    `SELECT wanted FROM unnest($1::text[]) wanted
     WHERE EXISTS (SELECT FROM "${table}" WHERE "id" = wanted
                      OR "uuid" = CASE WHEN length(wanted) = 36 THEN wanted::uuid END) ${aliases}`,
    references.filter((reference) => reference !== undefined),
  );
  return new Set(rows.map(({ wanted }) => wanted));
}

export function ifFree(
  reference: string | undefined,
  taken: ReadonlySet<string>,
): string | undefined {
  return reference === undefined || taken.has(reference) ? undefined : reference;
}
