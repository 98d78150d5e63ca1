import { isDeepStrictEqual } from 'node:util';
import type { System } from '../db/models.js';
import type { Rows } from '../events/rows.js';
import type { Transaction } from '../events/writer.js';
import { groupsOfSystem, latestSwitch, type MemberRow } from './loaders.js';
import { isFrontPublic, isVisible } from './privacy.js';
import { memberView, publicEffect } from './public-effect.js';

/** `before` is null for a creation, and `now` for a deletion. */
export interface MemberChange {
  id: string;
  before: MemberRow | null;
  now: MemberRow | null;
}

function idsOf(changes: readonly MemberChange[]): Set<string> {
  return new Set(changes.map(({ id }) => id));
}

async function announceThroughFront(
  rows: Rows,
  tx: Transaction,
  system: System,
  changes: readonly MemberChange[],
): Promise<void> {
  const systemId = system.id;
  const ids = idsOf(
    changes.filter(({ before, now }) => !isDeepStrictEqual(memberView(before), memberView(now))),
  );
  if (ids.size === 0 || !isFrontPublic(system)) return;
  const latest = await rows.get(latestSwitch, systemId);
  if (!latest?.memberIds.some((id) => ids.has(id))) return;
  tx.emit({ type: 'SwitchUpdated', systemId, switchId: latest.id, wasLatest: true });
}

async function announceThroughGroups(
  rows: Rows,
  tx: Transaction,
  { id: systemId, hidden }: System,
  changes: readonly MemberChange[],
): Promise<void> {
  const ids = idsOf(
    changes.filter(({ before, now }) => publicEffect(true, before, now, memberView) !== 'none'),
  );
  if (ids.size === 0 || hidden.includes('groupList')) return;
  for (const group of await rows.get(groupsOfSystem, systemId)) {
    const showsMembers = isVisible(group) && !group.hidden.includes('memberList');
    if (!showsMembers || !group.memberIds.some((id) => ids.has(id))) continue;
    tx.emit({ type: 'GroupUpdated', systemId, groupId: group.id, effect: 'changed' });
  }
}

/**
 * Strangers get member events only for the member list. A member who is not on it may still be in
 * sight as a fronter or in a group; then the switch or the group is announced as changed.
 */
export async function announceMembers(
  rows: Rows,
  tx: Transaction,
  system: System,
  changes: readonly MemberChange[],
): Promise<void> {
  const isListPublic = !system.hidden.includes('memberList');
  const unannounced: MemberChange[] = [];
  for (const change of changes) {
    const { id: memberId, before, now } = change;
    const effect = publicEffect(isListPublic, before, now, memberView);
    const changed = now ? 'MemberUpdated' : 'MemberDeleted';
    tx.emit({ type: before ? changed : 'MemberCreated', systemId: system.id, memberId, effect });
    if (before && effect === 'none') unannounced.push(change);
  }
  await announceThroughFront(rows, tx, system, unannounced);
  await announceThroughGroups(rows, tx, system, unannounced);
}
