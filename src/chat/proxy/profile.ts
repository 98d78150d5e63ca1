import type {
  Autoproxy,
  MemberGuildSettings,
  Switch,
  System,
  SystemGuildSettings,
} from '../../db/models.js';
import { keyOf } from '../../events/loader.js';
import type { Rows } from '../../events/rows.js';
import { after, all, type MaybePromise } from '../../lib/maybe-promise.js';
import { loadAutoproxy } from '../../systems/guild-settings.js';
import {
  latestSwitch,
  memberGuildSettings,
  membersOfSystem,
  systemById,
  systemGuildSettings,
  type MemberRow,
} from '../../systems/loaders.js';

/** Everything that decides how one system proxies in one guild. */
export interface ProxyProfile {
  system: System;
  members: readonly MemberRow[];
  inGuild: SystemGuildSettings | null;
  membersInGuild: readonly MemberGuildSettings[];
  autoproxy: Autoproxy;
  latest: Switch | null;
}

export function loadProfile(
  rows: Rows,
  systemId: string | null,
  guildId: string,
): MaybePromise<ProxyProfile | null> {
  if (systemId === null) return null;
  const key = keyOf(systemId, guildId);
  const parts = all([
    rows.get(systemById, systemId),
    rows.get(membersOfSystem, systemId),
    rows.get(systemGuildSettings, key),
    rows.get(memberGuildSettings, key),
    loadAutoproxy(rows, systemId, guildId),
    rows.get(latestSwitch, systemId),
  ]);
  return after(parts, ([system, members, inGuild, membersInGuild, autoproxy, latest]) =>
    system ? { system, members, inGuild, membersInGuild, autoproxy, latest } : null,
  );
}

function settingsOf(profile: ProxyProfile, member: MemberRow): MemberGuildSettings | undefined {
  return profile.membersInGuild.find(({ memberId }) => memberId === member.id);
}

export function keepsTags(profile: ProxyProfile, member: MemberRow): boolean {
  return settingsOf(profile, member)?.keepProxy ?? member.keepProxy;
}

/** The columns of a message that say who spoke. */
export interface Persona {
  systemId: string | null;
  memberId: string | null;
  proxyName: string | null;
  proxyAvatarUrl: string | null;
}

export const NO_PERSONA: Persona = {
  systemId: null,
  memberId: null,
  proxyName: null,
  proxyAvatarUrl: null,
};

/** Privacy settings play no part: speaking as a member is choosing to show this name and avatar. */
export function personaOf(profile: ProxyProfile, member: MemberRow): Persona {
  const { system, inGuild } = profile;
  const own = settingsOf(profile, member);
  const name = own?.displayName ?? member.displayName ?? member.name;
  const tag = inGuild?.tagEnabled === false ? '' : (inGuild?.tag ?? system.tag ?? '');
  const format = inGuild?.nameFormat ?? system.nameFormat ?? '{name} {tag}';
  const proxyName = format
    .replace(/\{(name|tag)\}/g, (_, part) => (part === 'name' ? name : tag))
    .trim();
  return {
    systemId: system.id,
    memberId: member.id,
    proxyName: proxyName || name,
    proxyAvatarUrl:
      own?.avatarUrl ??
      member.proxyAvatarUrl ??
      member.avatarUrl ??
      inGuild?.avatarUrl ??
      system.avatarUrl,
  };
}
