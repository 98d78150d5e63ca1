// Strangers get no event for a change that they cannot see: its timing alone would tell something.
import { isDeepStrictEqual } from 'node:util';
import type { System } from '../db/models.js';
import type { PublicEffect } from '../events/changes.js';
import type { Rows } from '../events/rows.js';
import { pick } from './access.js';
import {
  groupsOfSystem,
  latestSwitch,
  membersOfSystem,
  systemById,
  type GroupRow,
  type MemberRow,
} from './loaders.js';
import {
  groupRules,
  isVisible,
  memberRules,
  publicView,
  systemRules,
  type Entry,
} from './privacy.js';

const SYSTEM_LISTS = ['memberList', 'groupList', 'front', 'frontHistory'];

function systemView(system: System): unknown {
  return [
    publicView(system, systemRules),
    SYSTEM_LISTS.filter((list) => system.hidden.includes(list)),
  ];
}

export function memberView(member: MemberRow | null): unknown {
  return member && { id: member.id, ...publicView(member, memberRules) };
}

export function groupView(group: GroupRow, members: readonly MemberRow[]): unknown {
  const listed = group.memberIds
    .map((id) => pick(members, id))
    .filter((member) => member && isVisible(member));
  return [
    group.id,
    publicView(group, groupRules),
    group.hidden.includes('memberList') ? null : listed.map(memberView),
  ];
}

export function isPublicChange(before: System, now: System): boolean {
  return !isDeepStrictEqual(systemView(before), systemView(now));
}

/** All that strangers see of a system, less its history. */
async function wholeView(rows: Rows, system: System | null): Promise<unknown> {
  if (!system) return null;
  const shows = (list: string): boolean => !system.hidden.includes(list);
  const members = await rows.get(membersOfSystem, system.id);
  const groups = shows('groupList') ? await rows.get(groupsOfSystem, system.id) : [];
  const latest = shows('front') ? await rows.get(latestSwitch, system.id) : null;
  return [
    systemView(system),
    shows('memberList') && members.filter(isVisible).map(memberView),
    groups.filter(isVisible).map((group) => groupView(group, members)),
    latest && [latest.id, latest.memberIds.map((id) => memberView(pick(members, id)))],
  ];
}

/** `before` reads the state without the import, and `now` the state with it. */
export async function isPublicImport(
  before: Rows,
  now: Rows,
  systemId: string,
  addsSwitches: boolean,
): Promise<boolean> {
  const system = await now.get(systemById, systemId);
  if (addsSwitches && !system?.hidden.includes('frontHistory')) return true;
  return !isDeepStrictEqual(
    await wholeView(before, await before.get(systemById, systemId)),
    await wholeView(now, system),
  );
}

/** `before` is null for a creation, and `now` for a deletion. */
export function publicEffect<Row extends Entry>(
  isListPublic: boolean,
  before: Row | null,
  now: Row | null,
  viewOf: (row: Row) => unknown,
): PublicEffect {
  const listedBefore = isListPublic && before !== null && isVisible(before);
  const listedNow = isListPublic && now !== null && isVisible(now);
  if (!listedBefore) return listedNow ? 'added' : 'none';
  if (!listedNow) return 'removed';
  return isDeepStrictEqual(viewOf(before), viewOf(now)) ? 'none' : 'changed';
}
