import { randomInt } from 'node:crypto';
import type { Transaction } from '../events/writer.js';

export const UUID = /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/i;
export const SHORT_ID = /^[a-z]{5,6}$/;

/** A short id in any case, with or without dashes, or a UUID, in the form it is stored in. */
export function normalizeReference(reference: string): string | null {
  if (SHORT_ID.test(reference)) return reference;
  if (UUID.test(reference)) return reference.toLowerCase();
  const letters = reference.replaceAll('-', '');
  return /^[a-z]{5,6}$/i.test(letters) ? letters.toLowerCase() : null;
}

function randomShortId(): string {
  return String.fromCharCode(...Array.from({ length: 5 }, () => 97 + randomInt(26)));
}

/** Five letters each, unused for this kind across the server and not among `reserved`. */
export async function freeShortIds(
  tx: Transaction,
  kind: 'System' | 'Member' | 'Group',
  count: number,
  reserved: ReadonlySet<string> = new Set(),
): Promise<string[]> {
  const aliases = kind === 'System' ? 'EXCEPT SELECT "reference" FROM "SystemAlias"' : '';
  const free = new Set<string>();
  while (free.size < count) {
    const rows = await tx.prisma.$queryRawUnsafe<{ id: string }[]>(
      `SELECT candidate AS id FROM unnest($1::text[]) candidate
       WHERE NOT EXISTS (SELECT FROM "${kind}" WHERE "id" = candidate) ${aliases}`,
      Array.from({ length: count - free.size }, randomShortId),
    );
    for (const { id } of rows) if (!reserved.has(id)) free.add(id);
  }
  return [...free];
}

export async function freeShortId(
  tx: Transaction,
  kind: 'System' | 'Member' | 'Group',
): Promise<string> {
  const [id = ''] = await freeShortIds(tx, kind, 1);
  return id;
}
