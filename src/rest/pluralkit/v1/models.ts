// What v1 selects from the graph, and the JSON that it makes of it.
import { levelJson, privacySelection, type Levels } from '../privacy-keys.js';

export const SYSTEM_PRIVACY = {
  description_privacy: 'description',
  member_list_privacy: 'memberList',
  front_privacy: 'front',
  front_history_privacy: 'frontHistory',
};

export const MEMBER_PRIVACY = {
  visibility: 'visibility',
  name_privacy: 'name',
  description_privacy: 'description',
  birthday_privacy: 'birthday',
  pronoun_privacy: 'pronouns',
  avatar_privacy: 'avatar',
  metadata_privacy: 'metadata',
};

export const SYSTEM = `id name description tag avatar_url: avatarUrl created: createdAt
  settings { timeZone } ${privacySelection(SYSTEM_PRIVACY)}`;

export interface System {
  settings: { timeZone: string };
  privacy: Levels;
}

export function systemJson({ settings, privacy, ...profile }: System): object {
  const levels = Object.keys(SYSTEM_PRIVACY).map(
    (key) => [key, levelJson(privacy?.[key])] as const,
  );
  return { ...profile, tz: settings.timeZone, ...Object.fromEntries(levels) };
}

export const MEMBER = `id name displayName description pronouns color birthday avatarUrl
  proxyTags { prefix suffix } keepProxy createdAt ${privacySelection(MEMBER_PRIVACY)}`;

export interface Member {
  id: string;
  name: string;
  displayName: string | null;
  description: string | null;
  pronouns: string | null;
  color: string | null;
  birthday: string | null;
  avatarUrl: string | null;
  proxyTags: { prefix: string | null; suffix: string | null }[] | null;
  keepProxy: boolean;
  createdAt: string | null;
  privacy: Levels;
}

/** One literal, without spreading, because a list runs this a thousand times. */
export function memberJson(member: Member): object {
  const { privacy, proxyTags } = member;
  return {
    id: member.id,
    name: member.name,
    display_name: member.displayName,
    description: member.description,
    pronouns: member.pronouns,
    color: member.color,
    birthday: member.birthday,
    avatar_url: member.avatarUrl,
    proxy_tags: proxyTags ?? [],
    prefix: proxyTags?.[0]?.prefix ?? null,
    suffix: proxyTags?.[0]?.suffix ?? null,
    keep_proxy: member.keepProxy,
    created: member.createdAt,
    privacy: levelJson(privacy?.visibility),
    visibility: levelJson(privacy?.visibility),
    name_privacy: levelJson(privacy?.name_privacy),
    description_privacy: levelJson(privacy?.description_privacy),
    birthday_privacy: levelJson(privacy?.birthday_privacy),
    pronoun_privacy: levelJson(privacy?.pronoun_privacy),
    pronouns_privacy: levelJson(privacy?.pronoun_privacy),
    avatar_privacy: levelJson(privacy?.avatar_privacy),
    metadata_privacy: levelJson(privacy?.metadata_privacy),
  };
}
