import { isRecord } from '../../../lib/collections.js';
import { isWebUrl } from '../../../lib/text.js';
import {
  proxyTag,
  proxyTags,
  readFields,
  references,
  SHARED_MEMBER_FIELDS,
  SHARED_SYSTEM_FIELDS,
  tagHalf,
  textOrNull,
  urlOrNull,
  type Fields,
  type Input,
} from '../fields.js';
import { level, privacyFields, type Level } from '../privacy-keys.js';
import type { Body } from '../requests.js';
import { MEMBER_PRIVACY, SYSTEM_PRIVACY } from './models.js';

const url = urlOrNull(isWebUrl, 'must be an absolute http or https URL');

const SYSTEM_FIELDS: Fields = {
  ...SHARED_SYSTEM_FIELDS,
  avatar_url: ['avatarUrl', url],
  tz: ['settings.timeZone', textOrNull(100)],
  ...privacyFields(SYSTEM_PRIVACY),
};

const MEMBER_FIELDS: Fields = {
  ...SHARED_MEMBER_FIELDS,
  avatar_url: ['avatarUrl', url],
  proxy_tags: ['proxyTags', proxyTags(proxyTag(tagHalf))],
  prefix: ['firstProxyTag.prefix', tagHalf],
  suffix: ['firstProxyTag.suffix', tagHalf],
  privacy: ['everySetting', level],
  // The OpenAPI file's spelling. It comes first, so that `pronoun_privacy` overwrites it.
  ...privacyFields({ pronouns_privacy: 'pronouns', ...MEMBER_PRIVACY }),
};

export function systemInput(body: Body): Input {
  return readFields(SYSTEM_FIELDS, body);
}

/** `visibility` is the member's present one, or null for a new member. */
export function memberInput(body: Body, visibility: Level | null): Input {
  const heeded = {
    ...body,
    ...(typeof body.privacy !== 'string' && { privacy: undefined }),
    ...(body.proxy_tags !== undefined && { prefix: undefined, suffix: undefined }),
  };
  const required = visibility === null ? 'name' : undefined;
  const { everySetting, ...input } = readFields(MEMBER_FIELDS, heeded, required);
  // A client that sends back a fetched member must not reset its other settings to this one.
  const isEcho = everySetting === (visibility ?? 'PUBLIC') && isRecord(input.privacy);
  if (everySetting === undefined || isEcho) return input;
  const levels = Object.values(MEMBER_PRIVACY).map((setting) => [setting, everySetting] as const);
  // Sent a second time, an echo that hid the member no longer looks like one.
  const named = Object.entries(isRecord(input.privacy) ? input.privacy : {});
  const hidden = named.filter(([, given]) => given === 'PRIVATE');
  return { ...input, privacy: Object.fromEntries([...levels, ...hidden]) };
}

export function switchInput(body: Body): Input {
  return readFields({ members: ['memberIds', references] }, body, 'members');
}
