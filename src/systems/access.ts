// Anyone can reach a system, member or group by its id; privacy applies to its fields.
import { userById } from '../accounts/loaders.js';
import type { System } from '../db/models.js';
import type { Loader } from '../events/loader.js';
import type { Rows } from '../events/rows.js';
import type { Transaction } from '../events/writer.js';
import { write, type Context } from '../graph/context.js';
import { forbidden, found, notFound, type FieldPath } from '../graph/errors.js';
import { locks } from '../graph/locks.js';
import { memoize } from '../lib/collections.js';
import { after, type MaybePromise } from '../lib/maybe-promise.js';
import { normalizeReference } from './ids.js';
import {
  groupsOfSystem,
  membersOfSystem,
  systemById,
  systemIdByOtherReference,
  systemIdOfExternalAccount,
  systemIdOfGroup,
  systemIdOfMember,
  type GroupRow,
  type MemberRow,
} from './loaders.js';
import type { Entry } from './privacy.js';

export function loadSystem(rows: Rows, id: string | null): MaybePromise<System | null> {
  return id === null ? null : rows.get(systemById, id);
}

export function findSystem(rows: Rows, given: string): MaybePromise<System | null> {
  const reference = normalizeReference(given);
  if (reference === null) return null;
  return after(
    reference.length > 6 ? null : rows.get(systemById, reference),
    (system) =>
      system ?? after(rows.get(systemIdByOtherReference, reference), (id) => loadSystem(rows, id)),
  );
}

export async function findSystemOfAccount(rows: Rows, accountId: string): Promise<System | null> {
  const user = await rows.get(userById, accountId);
  return loadSystem(
    rows,
    user ? user.systemId : await rows.get(systemIdOfExternalAccount, accountId),
  );
}

/** The system of something that belongs to one. */
export function systemOf(
  { systemId }: { systemId: string },
  _: unknown,
  { rows }: Context,
): MaybePromise<System> {
  return after(rows.get(systemById, systemId), (system) => found(system, 'System'));
}

export function maySee({ viewer }: Context, system: System, setting: string): boolean {
  return !system.hidden.includes(setting) || viewer.owns(system.id);
}

const indexOf = memoize((entries: readonly Entry[]) => {
  const index = new Map<string, Entry>();
  for (const entry of entries) index.set(entry.id, entry).set(entry.uuid, entry);
  return index;
});

/** Looks a short id or a UUID up in a system's list. */
export function pick<Row extends Entry>(
  entries: readonly Row[],
  reference: string | null,
): Row | null {
  if (reference === null) return null;
  const index = indexOf(entries);
  return (index.get(reference) ??
    index.get(normalizeReference(reference) ?? '') ??
    null) as Row | null;
}

/** Refuses a reference that is not in the list, naming its place in the input. */
export function pickAll<Row extends Entry>(
  kind: EntryKind<Row>,
  entries: readonly Row[],
  references: readonly string[],
  field: FieldPath,
): Row[] {
  return references.map((reference, index) =>
    found(pick(entries, reference), kind.name, [...field, index]),
  );
}

export interface EntryKind<Row extends Entry> {
  name: 'Member' | 'Group';
  list: Loader<readonly Row[]>;
  home: Loader<string | null>;
}

export const MEMBERS: EntryKind<MemberRow> = {
  name: 'Member',
  list: membersOfSystem,
  home: systemIdOfMember,
};
export const GROUPS: EntryKind<GroupRow> = {
  name: 'Group',
  list: groupsOfSystem,
  home: systemIdOfGroup,
};

export function findEntryIn<Row extends Entry>(
  rows: Rows,
  kind: EntryKind<Row>,
  systemId: string | null,
  reference: string | null,
): MaybePromise<Row | null> {
  if (systemId === null || reference === null) return null;
  return after(rows.get(kind.list, systemId), (entries) => pick(entries, reference));
}

export function findEntry<Row extends Entry>(
  rows: Rows,
  kind: EntryKind<Row>,
  given: string,
): MaybePromise<Row | null> {
  const reference = normalizeReference(given);
  if (reference === null) return null;
  return after(rows.get(kind.home, reference), (systemId) =>
    findEntryIn(rows, kind, systemId, reference),
  );
}

/** Tells missing from someone else's: anyone may learn that by id. */
export async function accessOwn<Row extends Entry>(
  { rows, viewer }: Context,
  kind: EntryKind<Row>,
  reference: string,
  field: FieldPath,
): Promise<Row> {
  const own = await findEntryIn(rows, kind, viewer.identity.systemId, reference);
  if (own) return own;
  found(await findEntry(rows, kind, reference), kind.name, field);
  throw forbidden('NOT_YOURS', `${kind.name} belongs to another system.`, {
    subject: kind.name,
    field,
  });
}

export function requireSystemId({ viewer }: Context): string {
  return found(viewer.requireCredential().systemId, 'System');
}

/** Runs an action on the viewer's own system, under its lock. */
export function writeSystem<T>(
  context: Context,
  work: (tx: Transaction, system: System) => Promise<T>,
  otherLocks: readonly string[] = [],
): Promise<T> {
  const systemId = requireSystemId(context);
  return write(context, [locks.system(systemId), ...otherLocks], async (tx) => {
    if (requireSystemId(context) !== systemId) throw notFound('System');
    return work(tx, found(await context.rows.get(systemById, systemId), 'System'));
  });
}

/** The same, for an action on one member or group. */
export async function writeEntry<Row extends Entry, T>(
  context: Context,
  kind: EntryKind<Row>,
  [reference, field]: [string, FieldPath],
  work: (tx: Transaction, system: System, entry: Row) => Promise<T>,
): Promise<T> {
  context.viewer.requireCredential();
  await accessOwn(context, kind, reference, field);
  return writeSystem(context, async (tx, system) =>
    work(tx, system, await accessOwn(context, kind, reference, field)),
  );
}
