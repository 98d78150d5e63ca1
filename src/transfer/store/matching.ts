import { createHmac } from 'node:crypto';
import { groupBy } from '../../lib/collections.js';
import { pick } from '../../systems/access.js';
import type { Entry } from '../../systems/privacy.js';
import type { FileEntry } from '../contents.js';
import { eachPaced } from '../pace.js';

export interface Match<Row, Given> {
  given: Given;
  /** The UUID for a new row that cannot have the file's. It is the same at every import. */
  fallbackUuid: string;
  row?: Row;
}

/** A version 8 UUID. It is public and may come from private text, hence the secret. */
function derivedUuid(secret: Uint8Array, origin: unknown[]): string {
  const hex = createHmac('sha256', secret)
    .update(JSON.stringify(['import', ...origin]))
    .digest('hex');
  return hex.replace(/^(.{8})(.{4}).(.{3}).(.{3})(.{12}).*/, '$1-$2-8$3-8$4-$5');
}

/** A record without ids is known by all that it says. */
function originOf({ id, uuid, fields, privacy, createdAt }: FileEntry<Entry>): string {
  return uuid ?? id ?? JSON.stringify([fields, privacy, createdAt?.toString()]);
}

function only<Item>(items: readonly Item[] | undefined): Item | undefined {
  return items?.length === 1 ? items[0] : undefined;
}

function isDerived(uuid: string): boolean {
  return uuid[14] === '8';
}

/** Two servers can give one short id to different members, who then differ in UUID and name. */
function withSameId<Row extends Entry>(rows: readonly Row[], given: FileEntry<Row>): Row | null {
  const row = pick(rows, given.id ?? null);
  const isAnother = row && given.uuid && !isDerived(row.uuid) && row.name !== given.name;
  return isAnother ? null : row;
}

/** Pairs a file's records with the system's rows. No row is paired twice. */
export async function matchEntries<Row extends Entry, Given extends FileEntry<Row>>(
  records: readonly Given[],
  rows: readonly Row[],
  secret: Uint8Array,
  scope: string,
): Promise<Match<Row, Given>[]> {
  const matches: Match<Row, Given>[] = [];
  const timesSeen = new Map<string, number>();
  await eachPaced(records, (given) => {
    const first = derivedUuid(secret, [scope, originOf(given)]);
    const repeat = timesSeen.get(first) ?? 0;
    timesSeen.set(first, repeat + 1);
    const fallbackUuid = repeat === 0 ? first : derivedUuid(secret, [first, repeat]);
    matches.push({ given, fallbackUuid });
  });

  const recordsByName = groupBy(records, ({ name }) => name);
  const rowsByName = groupBy(rows, ({ name }) => name);
  const ways: ((match: Match<Row, Given>) => Row | null | undefined)[] = [
    ({ given }) => pick(rows, given.uuid ?? null),
    ({ fallbackUuid }) => pick(rows, fallbackUuid),
    ({ given }) => withSameId(rows, given),
    ({ given: { name } }) => only(recordsByName.get(name)) && only(rowsByName.get(name)),
  ];
  const paired = new Set<Row>();
  for (const find of ways) {
    for (const match of matches) {
      const row = match.row ? null : find(match);
      if (!row || paired.has(row)) continue;
      match.row = row;
      paired.add(row);
    }
  }
  return matches;
}
