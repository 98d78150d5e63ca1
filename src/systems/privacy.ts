// Which setting hides which column. The schema, search, sorting and events all go by these tables.
import type { Group, Member, System } from '../db/models.js';
import type { PrivacyRule, PrivateRow } from '../graph/guard-options.js';

export const SYSTEM_SETTINGS = [
  'name',
  'description',
  'pronouns',
  'avatar',
  'banner',
  'memberList',
  'groupList',
  'front',
  'frontHistory',
] as const;
export const MEMBER_SETTINGS = [
  'visibility',
  'name',
  'description',
  'birthday',
  'pronouns',
  'avatar',
  'banner',
  'proxyTags',
  'metadata',
] as const;
export const GROUP_SETTINGS = [
  'visibility',
  'name',
  'description',
  'icon',
  'banner',
  'metadata',
  'memberList',
] as const;

export type PrivacyLevel = 'PUBLIC' | 'PRIVATE';
export type Rules<Row> = Partial<Record<keyof Row, PrivacyRule<Row>>>;

/** What members and groups have in common. */
export interface Entry extends PrivateRow {
  uuid: string;
  systemId: string;
  name: string;
  displayName: string | null;
  description: string | null;
  color: string | null;
  bannerUrl: string | null;
  createdAt: bigint;
}

export const systemRules = {
  name: { setting: 'name' },
  description: { setting: 'description' },
  pronouns: { setting: 'pronouns' },
  avatarUrl: { setting: 'avatar' },
  bannerUrl: { setting: 'banner' },
  tag: 'public',
  color: 'public',
  timeZone: 'public',
  pingsEnabled: 'public',
  caseSensitiveProxyTags: 'public',
  proxyErrorMessageEnabled: 'public',
  latchTimeout: 'public',
  idDisplaySplit: 'public',
  idDisplayCaps: 'public',
  idListPadding: 'public',
  proxySwitch: 'public',
  nameFormat: 'public',
  memberDefaultPrivate: 'owner',
  groupDefaultPrivate: 'owner',
  showPrivateInfo: 'owner',
  descriptionTemplates: 'owner',
  cardShowColorHex: 'owner',
} as const satisfies Rules<System>;

export const entryRules = {
  name: { setting: 'name', standIn: (entry: Entry): string => entry.displayName ?? entry.name },
  displayName: { setting: 'name' },
  description: { setting: 'description' },
  color: 'public',
  bannerUrl: { setting: 'banner' },
  createdAt: { setting: 'metadata' },
} as const satisfies Rules<Entry>;

export const memberRules = {
  ...entryRules,
  pronouns: { setting: 'pronouns' },
  birthday: { setting: 'birthday' },
  avatarUrl: { setting: 'avatar' },
  proxyAvatarUrl: { setting: 'avatar' },
  proxyTags: { setting: 'proxyTags' },
  keepProxy: 'public',
  tts: 'public',
  autoproxyEnabled: 'owner',
} as const satisfies Rules<Member>;

export const groupRules = {
  ...entryRules,
  iconUrl: { setting: 'icon' },
} as const satisfies Rules<Group>;

/** The columns that have a rule, as a stranger gets them. */
export function publicView<Row extends PrivateRow>(
  row: Row,
  rules: Rules<Row>,
): Record<string, unknown> {
  const view: Record<string, unknown> = {};
  for (const [column, rule] of Object.entries(rules) as [keyof Row & string, PrivacyRule<Row>][]) {
    if (rule === 'owner') continue;
    const isHidden = rule !== 'public' && row.hidden.includes(rule.setting);
    view[column] = isHidden ? (rule.standIn?.(row) ?? null) : row[column];
  }
  return view;
}

export function isVisible(entry: Entry): boolean {
  return !entry.hidden.includes('visibility');
}

export function isFrontPublic(system: System): boolean {
  return !system.hidden.includes('front');
}

/** The `hidden` column after a patch of privacy settings. */
export function patchHidden(
  hidden: readonly string[],
  patch: Partial<Record<string, PrivacyLevel>> = {},
): string[] {
  const kept = hidden.filter((setting) => patch[setting] === undefined);
  return [...kept, ...Object.keys(patch).filter((setting) => patch[setting] === 'PRIVATE')].sort();
}
