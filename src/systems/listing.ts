// Searching, sorting and paging of members and groups. All three, and the cursors, work on the
// values that the viewer may see, so that none of them can be used to probe a hidden one.
import { pageOf, pageSize, type CountedPage, type PageArguments } from '../graph/connection.js';
import { invalidField } from '../graph/errors.js';
import { compare, memoize } from '../lib/collections.js';
import { entryRules, isVisible, publicView, type Entry } from './privacy.js';

export const MAX_ENTRIES_PAGE = 1000;

export interface ListArguments extends PageArguments {
  search?: string | null;
  orderBy?: 'CREATED' | 'NAME' | null;
  descending?: boolean | null;
}

type Seen = Pick<Entry, 'name' | 'displayName'> & { createdAt: bigint | null };
type SortKey = [value: string, id: string];

const collator = new Intl.Collator('en', { sensitivity: 'base', numeric: true });
const BEFORE_ANY_TIME = 10n ** 18n;

function seenBy(isOwner: boolean, entry: Entry): Seen {
  return isOwner ? entry : (publicView(entry, entryRules) as Seen);
}

function sortKey(entry: Entry, isOwner: boolean, byName: boolean): SortKey {
  const { name, createdAt } = seenBy(isOwner, entry);
  if (byName) return [name, entry.id];
  return [
    createdAt === null ? '~' : String(createdAt + BEFORE_ANY_TIME).padStart(20, '0'),
    entry.id,
  ];
}

function compareKeys(a: SortKey, b: SortKey, byName: boolean): number {
  return (byName ? collator.compare(a[0], b[0]) : compare(a[0], b[0])) || compare(a[1], b[1]);
}

const orderingsOf = memoize((_: readonly Entry[]) => new Map<number, readonly Entry[]>());

function sorted<Row extends Entry>(
  entries: readonly Row[],
  isOwner: boolean,
  byName: boolean,
): readonly Row[] {
  // Lists are loaded in order of creation.
  if (!byName && (isOwner || entries.every(({ hidden }) => hidden.length === 0))) return entries;
  const orderings = orderingsOf(entries);
  const variant = Number(isOwner) * 2 + Number(byName);
  let ordering = orderings.get(variant);
  if (!ordering) {
    ordering = entries
      .filter((entry) => isOwner || isVisible(entry))
      .map((entry) => ({ entry, key: sortKey(entry, isOwner, byName) }))
      .sort((a, b) => compareKeys(a.key, b.key, byName))
      .map(({ entry }) => entry);
    orderings.set(variant, ordering);
  }
  return ordering as readonly Row[];
}

function decodeCursor(cursor: string): SortKey {
  const [, id, value] =
    /^([a-z]{5,6}) (.+)$/s.exec(Buffer.from(cursor, 'base64url').toString()) ?? [];
  if (id === undefined || value === undefined)
    throw invalidField(['after'], 'is not a cursor of this list');
  return [value, id];
}

function matches(entry: Entry, isOwner: boolean, wanted: string): boolean {
  const { name, displayName } = seenBy(isOwner, entry);
  return [name, displayName].some((text) => text?.toLowerCase().includes(wanted));
}

/** For a part of a system's list, pass all of it and `includes`: the whole is sorted only once. */
export function listEntries<Row extends Entry>(
  entries: readonly Row[],
  isOwner: boolean,
  { first, after, search, orderBy, descending }: ListArguments,
  includes?: (entry: Row) => boolean,
): CountedPage<Row> {
  const size = pageSize(first, MAX_ENTRIES_PAGE);
  const byName = orderBy === 'NAME';
  let listed = sorted(entries, isOwner, byName);
  if (includes) listed = listed.filter(includes);
  if (search) listed = listed.filter((entry) => matches(entry, isOwner, search.toLowerCase()));
  if (descending) listed = listed.toReversed();

  let rest = listed;
  if (typeof after === 'string') {
    const cursor = decodeCursor(after);
    const direction = descending ? -1 : 1;
    rest = listed.filter(
      (entry) => direction * compareKeys(sortKey(entry, isOwner, byName), cursor, byName) > 0,
    );
  }
  const cursorOf = (entry: Row): string =>
    Buffer.from(`${entry.id} ${sortKey(entry, isOwner, byName)[0]}`).toString('base64url');
  return {
    ...pageOf(rest, size, rest.length < listed.length, cursorOf),
    totalCount: listed.length,
  };
}
