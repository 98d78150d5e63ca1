// What may be written to a system, a member and a group.
import { z } from 'zod';
import {
  blankAsNull,
  listOf,
  optionalText,
  optionalUrl,
  requiredText,
  text,
  wholeNumber,
  type Rule,
} from '../graph/validation.js';
import { isCalendarDate } from '../lib/time.js';
import { GROUP_SETTINGS, MEMBER_SETTINGS, SYSTEM_SETTINGS, type PrivacyLevel } from './privacy.js';

// A type alias, unlike an interface, counts as JSON for Prisma.
export type ProxyTag = { prefix: string | null; suffix: string | null };

export const MAX_PROXY_TAGS = 100;

export function isUsableTag({ prefix, suffix }: ProxyTag): boolean {
  return prefix !== null || suffix !== null;
}

function privacyRule(
  settings: readonly string[],
): z.ZodOptional<Rule<Partial<Record<string, PrivacyLevel>>>> {
  const level = z.enum(['PUBLIC', 'PRIVATE']).optional();
  return z.object(Object.fromEntries(settings.map((setting) => [setting, level]))).optional();
}

const flag = z.boolean().optional();

const color = blankAsNull(
  z
    .string()
    .regex(/^[0-9a-f]{6}$/i, 'must be six hex digits, such as ff8800')
    .toLowerCase(),
);

/** Spaces count in a tag, so only the empty text is none. */
const tagHalf = text(100)
  .transform((half) => half || null)
  .nullish();
const tagPatch = z.object({ prefix: tagHalf, suffix: tagHalf });

const proxyTags = listOf(
  tagPatch.transform(({ prefix = null, suffix = null }): ProxyTag => ({ prefix, suffix })),
  MAX_PROXY_TAGS,
).transform((tags) => tags.filter(isUsableTag));

export const settingsFields = z.object({
  timeZone: optionalText(100)
    .transform((zone) => (zone === null ? 'UTC' : zone))
    .optional(),
  pingsEnabled: flag,
  caseSensitiveProxyTags: flag,
  proxyErrorMessageEnabled: flag,
  latchTimeout: wholeNumber(0, 2 ** 31 - 1).nullish(),
  memberDefaultPrivate: flag,
  groupDefaultPrivate: flag,
  showPrivateInfo: flag,
  idDisplaySplit: flag,
  idDisplayCaps: flag,
  idListPadding: z.enum(['OFF', 'LEFT', 'RIGHT']).optional(),
  proxySwitch: z.enum(['OFF', 'NEW', 'ADD']).optional(),
  nameFormat: optionalText(100),
  descriptionTemplates: listOf(text(1000), 3).optional(),
  cardShowColorHex: flag,
});

export const systemFields = z.object({
  name: optionalText(100),
  description: optionalText(1000),
  tag: optionalText(79),
  pronouns: optionalText(100),
  color,
  avatarUrl: optionalUrl,
  bannerUrl: optionalUrl,
  privacy: privacyRule(SYSTEM_SETTINGS),
  settings: settingsFields.optional(),
});

const entryFields = z.object({
  name: requiredText(100),
  displayName: optionalText(100),
  description: optionalText(1000),
  color,
  bannerUrl: optionalUrl,
});

export const memberFields = entryFields.extend({
  pronouns: optionalText(100),
  birthday: blankAsNull(z.string().refine(isCalendarDate, 'must be a real date as YYYY-MM-DD')),
  avatarUrl: optionalUrl,
  proxyAvatarUrl: optionalUrl,
  proxyTags: proxyTags.optional(),
  firstProxyTag: tagPatch.optional(),
  keepProxy: flag,
  tts: flag,
  autoproxyEnabled: flag,
  privacy: privacyRule(MEMBER_SETTINGS),
});

export const groupFields = entryFields.extend({
  iconUrl: optionalUrl,
  privacy: privacyRule(GROUP_SETTINGS),
});

/** The id of a native or an outside guild, account, channel or message. */
export const snowflake = z.string().regex(/^\d{1,20}$/, 'must be a snowflake');
