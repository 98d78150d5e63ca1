import { memoize } from '../../lib/collections.js';
import { isBlank } from '../../lib/text.js';
import { pick } from '../../systems/access.js';
import type { MemberRow } from '../../systems/loaders.js';
import { indexTags, matchTags, withTag } from './matcher.js';
import { keepsTags, type ProxyProfile } from './profile.js';

export interface Speech {
  /** Null for the account itself. */
  member: MemberRow | null;
  text: string;
  escape?: 'clearLatch' | 'turnOff';
}

const DEFAULT_LATCH_SECONDS = 6 * 3600;

const exactTags = memoize((members: readonly MemberRow[]) => indexTags(members, true));
const foldedTags = memoize((members: readonly MemberRow[]) => indexTags(members, false));

function autoproxyMember(
  { autoproxy, members, latest, system }: ProxyProfile,
  now: Date,
): MemberRow | null {
  if (autoproxy.mode === 'OFF') return null;
  if (autoproxy.mode === 'MEMBER') return pick(members, autoproxy.memberId);
  if (autoproxy.mode === 'LATCH') {
    const timeout = (system.latchTimeout ?? DEFAULT_LATCH_SECONDS) * 1000;
    if (timeout > 0 && now.getTime() - (autoproxy.lastLatchAt?.getTime() ?? 0) > timeout)
      return null;
  }
  const member = pick(
    members,
    autoproxy.mode === 'LATCH' ? autoproxy.memberId : (latest?.memberIds[0] ?? null),
  );
  return member?.autoproxyEnabled ? member : null;
}

/** Tags first, then autoproxy. */
export function chooseSpeaker(profile: ProxyProfile, text: string, now: Date): Speech {
  const { system, members, autoproxy, inGuild } = profile;
  const unproxied = { member: null, text };
  if (inGuild?.proxyingEnabled === false || isBlank(text)) return unproxied;
  if (text.startsWith('\\\\\\')) return { ...unproxied, escape: 'turnOff' };
  if (text.startsWith('\\\\') && autoproxy.mode === 'LATCH')
    return { ...unproxied, escape: 'clearLatch' };

  const match = matchTags((system.caseSensitiveProxyTags ? exactTags : foldedTags)(members), text);
  if (match)
    return {
      member: match.speaker,
      text: keepsTags(profile, match.speaker) ? match.taggedText : match.text,
    };

  const member = text.startsWith('\\') ? null : autoproxyMember(profile, now);
  if (!member) return unproxied;
  return { member, text: keepsTags(profile, member) ? withTag(member.proxyTags[0], text) : text };
}
