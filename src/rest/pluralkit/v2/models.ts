// What v2 selects from the graph, and the JSON that it makes of it. Aliases do most of the renaming.
import { levelJson, privacySelection, type Levels } from '../privacy-keys.js';

export const SYSTEM_PRIVACY = {
  name_privacy: 'name',
  description_privacy: 'description',
  pronoun_privacy: 'pronouns',
  avatar_privacy: 'avatar',
  banner_privacy: 'banner',
  member_list_privacy: 'memberList',
  group_list_privacy: 'groupList',
  front_privacy: 'front',
  front_history_privacy: 'frontHistory',
};

const ENTRY_PRIVACY = {
  visibility: 'visibility',
  name_privacy: 'name',
  description_privacy: 'description',
  banner_privacy: 'banner',
  metadata_privacy: 'metadata',
};

export const MEMBER_PRIVACY = {
  ...ENTRY_PRIVACY,
  birthday_privacy: 'birthday',
  pronoun_privacy: 'pronouns',
  avatar_privacy: 'avatar',
  proxy_privacy: 'proxyTags',
};

export const GROUP_PRIVACY = { ...ENTRY_PRIVACY, icon_privacy: 'icon', list_privacy: 'memberList' };

function privacyJson(levels: Levels): object | null {
  if (!levels) return null;
  const json: Record<string, string | null> = {};
  for (const key in levels) json[key] = levelJson(levels[key]);
  return json;
}

const PROFILE = 'id uuid name description color banner: bannerUrl created: createdAt';

export const SYSTEM = `${PROFILE} tag pronouns avatar_url: avatarUrl
  ${privacySelection(SYSTEM_PRIVACY)}`;

export interface System {
  privacy: Levels;
}

export function systemJson(system: System): object {
  const privacy = privacyJson(system.privacy);
  // There are no dispatch webhooks, but an owner's client may expect the key.
  return { ...system, privacy, ...(privacy && { webhook_url: null }) };
}

const ENTRY = `${PROFILE} display_name: displayName system { id }`;

/** A member or a group. */
export interface Entry {
  id: string;
  uuid: string;
  system: { id: string };
  privacy: Levels;
}

export const GROUP = `${ENTRY} icon: iconUrl ${privacySelection(GROUP_PRIVACY)}`;

export function groupJson(group: Entry): object {
  return { ...group, system: group.system.id, privacy: privacyJson(group.privacy) };
}

export const MEMBER = `${ENTRY} birthday pronouns tts
  avatar_url: avatarUrl webhook_avatar_url: proxyAvatarUrl
  proxy_tags: proxyTags { prefix suffix } keep_proxy: keepProxy autoproxy_enabled: autoproxyEnabled
  message_count: messageCount last_message_timestamp: lastMessageAt
  ${privacySelection(MEMBER_PRIVACY)}`;

export interface Member extends Entry {
  proxy_tags?: object[] | null;
}

export function memberJson(member: Member): object {
  return {
    ...member,
    system: member.system.id,
    proxy_tags: member.proxy_tags ?? [],
    privacy: privacyJson(member.privacy),
  };
}

export const SWITCH = `id timestamp members { ${MEMBER} }`;

export interface Switch {
  id: string;
  timestamp: string;
  members: Member[];
}

export function switchJson({ id, timestamp, members }: Switch): object {
  return { id, timestamp, members: members.map(memberJson) };
}
