// Translates the privacy settings themselves. What they hide is the graph's business.
import { z } from 'zod';
import type { Fields } from './fields.js';

/** The graph's name for each of PluralKit's keys. */
export type PrivacyKeys = Readonly<Record<string, string>>;

export type Level = 'PUBLIC' | 'PRIVATE';

/** By PluralKit's keys. Null for all but the owner. */
export type Levels = Readonly<Record<string, Level>> | null;

export const level = z
  .literal(['public', 'private', '', null], 'must be "public" or "private"')
  .transform((value): Level => (value === null || value === 'public' ? 'PUBLIC' : 'PRIVATE'));

export function privacyFields(keys: PrivacyKeys, prefix = ''): Fields {
  return Object.fromEntries(
    Object.entries(keys).map(([key, setting]) => [prefix + key, [`privacy.${setting}`, level]]),
  );
}

export function privacySelection(keys: PrivacyKeys): string {
  const aliased = Object.entries(keys).map(([key, setting]) => `${key}: ${setting}`);
  return `privacy { ${aliased.join(' ')} }`;
}

export function levelJson(value: Level | undefined): string | null {
  if (value === undefined) return null;
  return value === 'PUBLIC' ? 'public' : 'private';
}
