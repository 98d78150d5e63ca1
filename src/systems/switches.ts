import { randomUUID } from 'node:crypto';
import type { Switch } from '../db/models.js';
import type { Rows } from '../events/rows.js';
import type { Transaction } from '../events/writer.js';
import type { Context } from '../graph/context.js';
import { conflict, found, invalidField } from '../graph/errors.js';
import { checkLimit } from '../graph/limit-errors.js';
import { isPresent, sameItems } from '../lib/collections.js';
import { CLOCK_SKEW_MS, toMicros, type Micros } from '../lib/time.js';
import { MEMBERS, pickAll, writeSystem } from './access.js';
import { normalizeReference, UUID } from './ids.js';
import { latestSwitch, membersOfSystem, switchById } from './loaders.js';
import { isFrontPublic } from './privacy.js';

const MEMBERS_FIELD = ['input', 'memberIds'];

const CLOCK_SKEW = toMicros(CLOCK_SKEW_MS);

export async function loadSwitch(rows: Rows, id: string): Promise<Switch | null> {
  return UUID.test(id) ? rows.get(switchById, id) : null;
}

function checkDistinct(references: readonly string[]): void {
  const distinct = new Set(
    references.map((reference) => normalizeReference(reference) ?? reference),
  );
  if (distinct.size < references.length)
    throw invalidField(MEMBERS_FIELD, 'must not repeat a member', 'REPEATED_MEMBER');
}

async function resolveMembers(
  rows: Rows,
  systemId: string,
  references: readonly string[],
): Promise<string[]> {
  checkLimit('membersPerSwitch', references.length);
  const members = await rows.get(membersOfSystem, systemId);
  const ids = pickAll(MEMBERS, members, references, MEMBERS_FIELD).map(({ id }) => id);
  // A member may have been named by short id and by UUID.
  checkDistinct(ids);
  return ids;
}

async function checkTimeIsFree(
  tx: Transaction,
  systemId: string,
  timestamp: Micros,
): Promise<void> {
  if ((await tx.prisma.switch.count({ where: { systemId, timestamp } })) === 0) return;
  throw conflict('TIME_TAKEN', 'The system has a switch at this time.', ['input', 'timestamp']);
}

function checkDiffers(memberIds: readonly string[], other: Switch): void {
  if (!sameItems(memberIds, other.memberIds)) return;
  throw conflict(
    'SAME_FRONTERS',
    'These members, in this order, are already the fronters.',
    MEMBERS_FIELD,
  );
}

/** The time for a switch that happens now. */
export function presentTime(tx: Transaction, latest: Switch | null): Micros {
  const isJustAhead =
    latest && latest.timestamp >= tx.nowMicros && latest.timestamp < tx.nowMicros + CLOCK_SKEW;
  return isJustAhead ? latest.timestamp + 1n : tx.nowMicros;
}

export async function insertSwitch(tx: Transaction, fields: Omit<Switch, 'id'>): Promise<Switch> {
  const logged = await tx.prisma.switch.create({ data: { ...fields, id: randomUUID() } });
  tx.emit({
    type: 'SwitchLogged',
    systemId: logged.systemId,
    switchId: logged.id,
    wasLatest: false,
  });
  return logged;
}

export function saveSwitch(
  tx: Transaction,
  { id, systemId }: Switch,
  data: Partial<Pick<Switch, 'timestamp' | 'memberIds'>>,
  wasLatest: boolean,
): Promise<Switch> {
  tx.emit({ type: 'SwitchUpdated', systemId, switchId: id, wasLatest });
  return tx.prisma.switch.update({ where: { id }, data });
}

export function logSwitch(
  context: Context,
  input: { memberIds: string[]; timestamp?: Micros | null },
): Promise<Switch> {
  return writeSystem(context, async (tx, { id: systemId }) => {
    checkDistinct(input.memberIds);
    const latest = await context.rows.get(latestSwitch, systemId);
    if (typeof input.timestamp === 'bigint') await checkTimeIsFree(tx, systemId, input.timestamp);
    const timestamp = input.timestamp ?? presentTime(tx, latest);
    const memberIds = await resolveMembers(context.rows, systemId, input.memberIds);
    if (latest && (!isPresent(input.timestamp) || timestamp > latest.timestamp))
      checkDiffers(memberIds, latest);
    return insertSwitch(tx, { systemId, timestamp, memberIds });
  });
}

function writeSwitch<T>(
  context: Context,
  id: string,
  work: (tx: Transaction, own: Switch, wasLatest: boolean) => Promise<T>,
): Promise<T> {
  return writeSystem(context, async (tx, system) => {
    const any = await loadSwitch(context.rows, id);
    const own = found(any?.systemId === system.id ? any : null, 'Switch', ['input', 'id']);
    const latest = await context.rows.get(latestSwitch, system.id);
    return work(tx, own, isFrontPublic(system) && latest?.id === own.id);
  });
}

export function updateSwitch(
  context: Context,
  {
    id,
    timestamp,
    memberIds: references,
  }: { id: string; timestamp?: Micros | null; memberIds?: string[] | null },
): Promise<Switch> {
  return writeSwitch(context, id, async (tx, own, wasLatest) => {
    if (timestamp === null) throw invalidField(['input', 'timestamp'], 'must not be null');
    if (references === null) throw invalidField(MEMBERS_FIELD, 'must not be null');
    if (references) checkDistinct(references);
    if (timestamp !== undefined && timestamp !== own.timestamp)
      await checkTimeIsFree(tx, own.systemId, timestamp);
    const memberIds = references && (await resolveMembers(context.rows, own.systemId, references));
    const isUnchanged =
      (timestamp ?? own.timestamp) === own.timestamp &&
      sameItems(memberIds ?? own.memberIds, own.memberIds);
    return isUnchanged ? own : saveSwitch(tx, own, { timestamp, memberIds }, wasLatest);
  });
}

export function deleteSwitch(context: Context, id: string): Promise<string> {
  return writeSwitch(context, id, async (tx, own, wasLatest) => {
    await tx.prisma.switch.delete({ where: { id: own.id } });
    tx.emit({ type: 'SwitchDeleted', systemId: own.systemId, switchId: own.id, wasLatest });
    return own.id;
  });
}
