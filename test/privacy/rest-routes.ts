// The matrix in the words of PluralKit's APIs: the key of each cell, and the routes that show it.
import { expect } from 'vitest';
import { A_COUNT, A_TIME, MATRIX, MEMBER, OUTSIDE_GUILD, type Cell } from './matrix.js';
import type { World } from './world.js';

const { System, Member, Group } = MATRIX;
const forOwner = (value: unknown): Cell => ({ hiddenBy: 'owner', value });
const LEVEL = forOwner(expect.stringMatching(/^(public|private)$/));
const LEVELS = forOwner(expect.objectContaining({ description_privacy: LEVEL.value }));

const systemKeys = {
  name: System.name,
  description: System.description,
  avatar_url: System.avatarUrl,
};
const memberKeys = {
  name: Member.name,
  display_name: Member.displayName,
  description: Member.description,
  pronouns: Member.pronouns,
  birthday: Member.birthday,
  avatar_url: Member.avatarUrl,
  created: Member.createdAt,
  proxy_tags: { ...Member.proxyTags, standIn: [] },
};

export const KEYS: Record<string, Record<string, Record<string, Cell>>> = {
  v1: {
    System: {
      ...systemKeys,
      description_privacy: LEVEL,
      member_list_privacy: LEVEL,
      front_privacy: LEVEL,
      front_history_privacy: LEVEL,
    },
    Member: {
      ...memberKeys,
      prefix: { ...Member.proxyTags, value: MEMBER.proxyTags[0].prefix },
      suffix: { ...Member.proxyTags, value: MEMBER.proxyTags[0].suffix },
      privacy: LEVEL,
      visibility: LEVEL,
      name_privacy: LEVEL,
    },
  },
  v2: {
    System: { ...systemKeys, pronouns: System.pronouns, banner: System.bannerUrl, privacy: LEVELS },
    Member: {
      ...memberKeys,
      webhook_avatar_url: Member.proxyAvatarUrl,
      banner: Member.bannerUrl,
      message_count: { hiddenBy: 'Member.metadata', value: A_COUNT },
      last_message_timestamp: { hiddenBy: 'Member.metadata', value: A_TIME },
      autoproxy_enabled: Member.autoproxyEnabled,
      privacy: LEVELS,
    },
    Group: {
      name: Group.name,
      display_name: Group.displayName,
      description: Group.description,
      icon: Group.iconUrl,
      banner: Group.bannerUrl,
      created: Group.createdAt,
      privacy: LEVELS,
    },
  },
};

export interface Route {
  path: string;
  /** The types whose object is in the answer. */
  shows: string[];
  /** Strangers are refused while this is private. */
  refusedBy?: string;
  /** The answer leaves the object out while one of these is private. */
  omittedBy?: string[];
}

export function routesOf(world: World): Record<string, Route[]> {
  const { System: system, Member: member, Group: group } = world.ids;
  const messages = (base: string) =>
    [world.messageId, world.outsideMessageId].map((id) => ({
      path: `${base}/${id}`,
      shows: ['System', 'Member'],
    }));
  const ofSystem = (base: string): Route[] => [
    { path: base, shows: ['System'] },
    {
      path: `${base}/members`,
      shows: ['Member'],
      refusedBy: 'System.memberList',
      omittedBy: ['Member.visibility'],
    },
    { path: `${base}/fronters`, shows: ['Member'], refusedBy: 'System.front' },
    { path: `${base}/switches`, shows: [], refusedBy: 'System.frontHistory' },
  ];
  const hiddenGroup = { shows: ['Group'], refusedBy: 'System.groupList' };
  return {
    v1: [
      ...ofSystem(`/s/${system}`),
      ...messages('/msg'),
      { path: `/a/${world.accountId}`, shows: ['System'] },
      { path: `/m/${member}`, shows: ['Member'] },
    ],
    v2: [
      ...ofSystem(`/systems/${system}`),
      ...messages('/messages'),
      { path: `/systems/${world.accountId}`, shows: ['System'] },
      { path: `/members/${member}`, shows: ['Member'] },
      { path: `/groups/${group}`, shows: ['Group'] },
      {
        path: `/systems/${system}/switches/${world.switchId}`,
        shows: ['Member'],
        refusedBy: 'System.frontHistory',
      },
      {
        path: `/groups/${group}/members`,
        shows: ['Member'],
        refusedBy: 'Group.memberList',
        omittedBy: ['Member.visibility'],
      },
      { path: `/systems/${system}/groups`, ...hiddenGroup, omittedBy: ['Group.visibility'] },
      {
        path: `/members/${member}/groups`,
        ...hiddenGroup,
        omittedBy: ['Group.visibility', 'Group.memberList', 'Member.visibility'],
      },
    ],
  };
}

/** Each with a text that only the owner gets. */
export function ownersRoutesOf({ ids }: World) {
  return [
    [`/v2/systems/${ids.System}/settings`, 'secret template'],
    [`/v2/systems/${ids.System}/guilds/${OUTSIDE_GUILD}`, 'secret tag'],
    [`/v2/members/${ids.Member}/guilds/${OUTSIDE_GUILD}`, 'secret nick'],
    [`/v2/systems/${ids.System}/autoproxy?guild_id=${OUTSIDE_GUILD}`, `"${ids.Member}"`],
  ];
}
