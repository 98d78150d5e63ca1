// What v2 lets a client write. Where a rule is stricter than the graph's, it is only enforced here.
import { z } from 'zod';
import { text, wholeNumber, type Rule } from '../../../graph/validation.js';
import { isWebUrl } from '../../../lib/text.js';
import { parseTime } from '../../../lib/time.js';
import type { RestRequest } from '../../api.js';
import {
  boolean,
  color,
  ENTRY_FIELDS,
  falseIfNull,
  list,
  proxyTag,
  proxyTags,
  readFields,
  references,
  SHARED_MEMBER_FIELDS,
  SHARED_SYSTEM_FIELDS,
  string,
  textOrNull,
  urlOrNull,
  type Fields,
  type Input,
} from '../fields.js';
import { privacyFields, type PrivacyKeys } from '../privacy-keys.js';
import { readJson, readObject } from '../requests.js';
import { failure } from './errors.js';
import { GROUP_PRIVACY, MEMBER_PRIVACY, SYSTEM_PRIVACY } from './models.js';
import { isTimeZoneName } from './time-zones.js';

const MAX_TAG_LENGTH = 96;

const url = urlOrNull(
  (value) => /^https:/i.test(value) && isWebUrl(value),
  'must be an absolute https URL',
);

const time = string.refine((value) => parseTime(value) !== null, 'must be an ISO 8601 time');

const tag = proxyTag(string.nullable()).superRefine(({ prefix, suffix }, context) => {
  const actualLength = (prefix?.length ?? 0) + (suffix?.length ?? 0);
  if (actualLength <= MAX_TAG_LENGTH) return;
  context.addIssue({
    code: 'custom',
    message: `must have at most ${MAX_TAG_LENGTH} characters in its two halves`,
    params: { maxLength: MAX_TAG_LENGTH, actualLength },
  });
});

/** Gives the graph's name for the mode. Null is "off". */
function mode(...others: string[]): Rule<string> {
  return z
    .literal(['off', ...others, null], `must be one of off, ${others.join(', ')}`)
    .transform((value) => (value ?? 'off').toUpperCase());
}

function privacy(keys: PrivacyKeys): Fields {
  return {
    privacy: [null, z.object({}, 'must be an object').nullable()],
    ...privacyFields(keys, 'privacy.'),
  };
}

export const SYSTEM_FIELDS: Fields = {
  ...SHARED_SYSTEM_FIELDS,
  pronouns: ['pronouns', textOrNull(100)],
  color: ['color', color],
  avatar_url: ['avatarUrl', url],
  banner: ['bannerUrl', url],
  ...privacy(SYSTEM_PRIVACY),
};

export const SETTINGS_FIELDS: Fields = {
  timezone: ['timeZone', string.refine(isTimeZoneName, 'must be a tz database name').nullable()],
  pings_enabled: ['pingsEnabled', boolean],
  case_sensitive_proxy_tags: ['caseSensitiveProxyTags', boolean],
  proxy_error_message_enabled: ['proxyErrorMessageEnabled', boolean],
  latch_timeout: [
    'latchTimeout',
    z
      .number('must be a number')
      .pipe(wholeNumber(0, 2 ** 31 - 1))
      .nullable(),
  ],
  member_default_private: ['memberDefaultPrivate', boolean],
  group_default_private: ['groupDefaultPrivate', boolean],
  hid_display_split: ['idDisplaySplit', boolean],
  hid_display_caps: ['idDisplayCaps', boolean],
  proxy_switch: ['proxySwitch', mode('new', 'add')],
  name_format: ['nameFormat', textOrNull(100)],
  description_templates: ['descriptionTemplates', list(string.pipe(text(1000)), 3)],
  card_show_color_hex: ['cardShowColorHex', boolean],
};

export const MEMBER_FIELDS: Fields = {
  ...SHARED_MEMBER_FIELDS,
  avatar_url: ['avatarUrl', url],
  webhook_avatar_url: ['proxyAvatarUrl', url],
  banner: ['bannerUrl', url],
  proxy_tags: ['proxyTags', proxyTags(tag)],
  tts: ['tts', falseIfNull],
  ...privacy(MEMBER_PRIVACY),
};

export const GROUP_FIELDS: Fields = {
  ...ENTRY_FIELDS,
  icon: ['iconUrl', url],
  banner: ['bannerUrl', url],
  ...privacy(GROUP_PRIVACY),
};

export const NEW_SWITCH_FIELDS: Fields = {
  members: ['memberIds', references],
  timestamp: ['timestamp', time.nullable()],
};

export const MOVED_SWITCH_FIELDS: Fields = { timestamp: ['timestamp', time] };

const GUILD_PROFILE_FIELDS: Fields = {
  display_name: ['displayName', textOrNull(100)],
  avatar_url: ['avatarUrl', url],
};

export const SYSTEM_GUILD_FIELDS: Fields = {
  ...GUILD_PROFILE_FIELDS,
  proxying_enabled: ['proxyingEnabled', boolean],
  tag: ['tag', textOrNull(79)],
  tag_enabled: ['tagEnabled', boolean],
  name_format: ['nameFormat', textOrNull(100)],
};

export const MEMBER_GUILD_FIELDS: Fields = {
  ...GUILD_PROFILE_FIELDS,
  keep_proxy: ['keepProxy', boolean.nullable()],
};

export const AUTOPROXY_FIELDS: Fields = {
  autoproxy_mode: ['mode', mode('front', 'latch', 'member')],
  autoproxy_member: ['memberId', string.nullable()],
};

export async function readPatch(request: RestRequest, fields: Fields): Promise<Input> {
  const patch = readFields(fields, await readObject(request));
  if (Object.keys(patch).length > 0) return patch;
  throw failure('badRequest', 'The request body has no key that can be changed.');
}

export async function readReferences(request: RestRequest): Promise<string[]> {
  const { data } = references.safeParse(await readJson(request));
  if (data) return data;
  throw failure('badRequest', 'The request body must be a list of up to 1000 ids, as strings.');
}
