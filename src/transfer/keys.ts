// What a PluralKit file calls each column and privacy setting. Import and export both go by these.
import type { GROUP_SETTINGS, MEMBER_SETTINGS, SYSTEM_SETTINGS } from '../systems/privacy.js';

const PROFILE_KEYS = {
  name: 'name',
  description: 'description',
  color: 'color',
  bannerUrl: 'banner',
} as const;

export const SYSTEM_KEYS = {
  ...PROFILE_KEYS,
  tag: 'tag',
  pronouns: 'pronouns',
  avatarUrl: 'avatar_url',
} as const;

export const CONFIG_KEYS = {
  timeZone: 'timezone',
  pingsEnabled: 'pings_enabled',
  latchTimeout: 'latch_timeout',
  memberDefaultPrivate: 'member_default_private',
  groupDefaultPrivate: 'group_default_private',
  showPrivateInfo: 'show_private_info',
  caseSensitiveProxyTags: 'case_sensitive_proxy_tags',
  proxyErrorMessageEnabled: 'proxy_error_message_enabled',
  idDisplaySplit: 'hid_display_split',
  idDisplayCaps: 'hid_display_caps',
  idListPadding: 'hid_list_padding',
  cardShowColorHex: 'card_show_color_hex',
  proxySwitch: 'proxy_switch',
  nameFormat: 'name_format',
  descriptionTemplates: 'description_templates',
} as const;

export const MEMBER_KEYS = {
  ...PROFILE_KEYS,
  displayName: 'display_name',
  birthday: 'birthday',
  pronouns: 'pronouns',
  avatarUrl: 'avatar_url',
  proxyAvatarUrl: 'webhook_avatar_url',
  proxyTags: 'proxy_tags',
  keepProxy: 'keep_proxy',
  tts: 'tts',
  autoproxyEnabled: 'autoproxy_enabled',
} as const;

export const GROUP_KEYS = {
  ...PROFILE_KEYS,
  displayName: 'display_name',
  iconUrl: 'icon',
} as const;

const PROFILE_PRIVACY_KEYS = {
  name: 'name_privacy',
  description: 'description_privacy',
  banner: 'banner_privacy',
} as const;

export const SYSTEM_PRIVACY_KEYS: Record<(typeof SYSTEM_SETTINGS)[number], string> = {
  ...PROFILE_PRIVACY_KEYS,
  pronouns: 'pronoun_privacy',
  avatar: 'avatar_privacy',
  memberList: 'member_list_privacy',
  groupList: 'group_list_privacy',
  front: 'front_privacy',
  frontHistory: 'front_history_privacy',
};

export const MEMBER_PRIVACY_KEYS: Record<(typeof MEMBER_SETTINGS)[number], string> = {
  visibility: 'visibility',
  ...PROFILE_PRIVACY_KEYS,
  birthday: 'birthday_privacy',
  pronouns: 'pronoun_privacy',
  avatar: 'avatar_privacy',
  proxyTags: 'proxy_privacy',
  metadata: 'metadata_privacy',
};

export const GROUP_PRIVACY_KEYS: Record<(typeof GROUP_SETTINGS)[number], string> = {
  visibility: 'visibility',
  ...PROFILE_PRIVACY_KEYS,
  icon: 'icon_privacy',
  metadata: 'metadata_privacy',
  memberList: 'list_privacy',
};
