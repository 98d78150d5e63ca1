// Strangers get no event for a change that they cannot see: its timing alone would tell something.
import { isDeepStrictEqual } from 'node:util';
import type { System } from '../db/models.js';
import type { PublicEffect } from '../events/changes.js';
import { isVisible, publicView, systemRules, type Entry } from './privacy.js';

const SYSTEM_LISTS = ['memberList', 'groupList', 'front', 'frontHistory'];

export function isPublicChange(before: System, now: System): boolean {
  const viewOf = (system: System): unknown => [
    publicView(system, systemRules),
    SYSTEM_LISTS.filter((list) => system.hidden.includes(list)),
  ];
  return !isDeepStrictEqual(viewOf(before), viewOf(now));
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
