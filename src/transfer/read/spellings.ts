// Other ways in which files write a value. Each returns what it does not know unchanged, for the
// field's own rule to refuse; undefined means that the key counts as absent.
import { isBlank, isWebUrl } from '../../lib/text.js';

export type Respell = (value: unknown) => unknown;

const TRUTH = new Map<unknown, boolean>([
  ['true', true],
  ['yes', true],
  ['1', true],
  [1, true],
  ['false', false],
  ['no', false],
  ['0', false],
  [0, false],
]);

function ifText(change: (text: string) => unknown): Respell {
  return (value) => (typeof value === 'string' ? change(value) : value);
}

export function isUnset(value: unknown): boolean {
  return value === undefined || value === null || (typeof value === 'string' && isBlank(value));
}

/** What passes as it is stays so, since an export must come back unchanged. */
const url = ifText((text) => (isWebUrl(text) ? text : text.trim()));
const lowerCase = ifText((text) => text.trim().toLowerCase());
const upperCase = ifText((text) => text.trim().toUpperCase());

const flag: Respell = (value) =>
  isUnset(value) ? undefined : (TRUTH.get(lowerCase(value)) ?? value);
const choice: Respell = (value) => (isUnset(value) ? undefined : upperCase(value));
const list: Respell = (value) => (isUnset(value) ? [] : value);

export const count = ifText((text) => {
  if (isBlank(text)) return null;
  return /^\d+$/.test(text.trim()) ? Number(text) : text;
});

/** By column. */
export const SPELLINGS: Partial<Record<string, Respell>> = {
  color: ifText((text) => text.trim().replace(/^#/, '')),
  avatarUrl: url,
  proxyAvatarUrl: url,
  bannerUrl: url,
  iconUrl: url,
  proxyTags: list,
  keepProxy: (value) => flag(value) ?? false,
  tts: flag,
  autoproxyEnabled: flag,
  pingsEnabled: flag,
  latchTimeout: count,
  memberDefaultPrivate: flag,
  groupDefaultPrivate: flag,
  showPrivateInfo: flag,
  caseSensitiveProxyTags: flag,
  proxyErrorMessageEnabled: flag,
  idDisplaySplit: flag,
  idDisplayCaps: flag,
  idListPadding: choice,
  cardShowColorHex: flag,
  // It was on or off before it had modes.
  proxySwitch: (value) => (typeof value === 'boolean' ? (value ? 'NEW' : 'OFF') : choice(value)),
  descriptionTemplates: list,
};
