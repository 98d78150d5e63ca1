// Privacy has been one word, then flat keys, then an object, and has gained settings on the way.
// Wherever a file leaves room for doubt, private wins.
import type { PrivacyLevel } from '../../systems/privacy.js';
import type { PrivacyPatch } from '../contents.js';
import type { RecordReader } from './record.js';

/** Version 1 takes the empty text for private. */
const LEVELS = new Map<string, PrivacyLevel>([
  ['public', 'PUBLIC'],
  ['private', 'PRIVATE'],
  ['', 'PRIVATE'],
]);

/** The key as version 1's API description spells it. */
const OTHER_KEYS: Partial<Record<string, string[]>> = { pronoun_privacy: ['pronouns_privacy'] };

function levelAt(record: RecordReader, key: string): PrivacyLevel | undefined {
  const value = record.values[key];
  if (value === undefined || value === null) return undefined;
  const level = typeof value === 'string' ? LEVELS.get(value.trim().toLowerCase()) : undefined;
  if (level === undefined) record.fault([key], 'must be "public" or "private"');
  return level;
}

function strictest(levels: (PrivacyLevel | undefined)[]): PrivacyLevel | undefined {
  return levels.includes('PRIVATE') ? 'PRIVATE' : levels.find((level) => level !== undefined);
}

export function readPrivacy(record: RecordReader, keys: Record<string, string>): PrivacyPatch {
  const isOneWord = typeof record.values.privacy === 'string';
  const places = isOneWord ? [record] : [record, record.object('privacy')];
  const patch: PrivacyPatch = {};
  for (const [setting, key] of Object.entries(keys)) {
    const spellings = [key, ...(OTHER_KEYS[key] ?? [])];
    const level = strictest(places.flatMap((at) => spellings.map((name) => levelAt(at, name))));
    if (level) patch[setting] = level;
  }

  const word = isOneWord ? levelAt(record, 'privacy') : undefined;
  if (word === 'PRIVATE') {
    // Beside a full set of flat keys, the word only repeats `visibility`.
    const isFullSet = ['name', 'description', 'metadata'].every((setting) => setting in patch);
    const covered = Object.keys(keys).filter(
      (setting) => !isFullSet || (setting !== 'banner' && setting !== 'proxyTags'),
    );
    for (const setting of covered) patch[setting] ??= 'PRIVATE';
  }
  if (word && 'visibility' in keys) patch.visibility = strictest([word, patch.visibility]);
  // The description's setting covered the banner until that got its own.
  if (patch.description === 'PRIVATE') patch.banner ??= 'PRIVATE';
  return patch;
}
