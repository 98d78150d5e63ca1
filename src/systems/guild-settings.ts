import { z } from 'zod';
import type { Autoproxy, MemberGuildSettings, SystemGuildSettings } from '../db/models.js';
import { keyOf } from '../events/loader.js';
import type { Rows } from '../events/rows.js';
import type { Transaction } from '../events/writer.js';
import type { Context } from '../graph/context.js';
import { invalidField } from '../graph/errors.js';
import { checkLimit } from '../graph/limit-errors.js';
import { optionalText, optionalUrl, validate } from '../graph/validation.js';
import { after, type MaybePromise } from '../lib/maybe-promise.js';
import { accessOwn, MEMBERS, writeEntry, writeSystem } from './access.js';
import { snowflake } from './fields.js';
import {
  autoproxyInGuild,
  memberGuildSettings,
  systemGuildSettings,
  systemIsInGuild,
  type MemberRow,
} from './loaders.js';

const systemRule = z.object({
  guildId: snowflake,
  proxyingEnabled: z.boolean().optional(),
  tag: optionalText(79),
  tagEnabled: z.boolean().optional(),
  avatarUrl: optionalUrl,
  displayName: optionalText(100),
  nameFormat: optionalText(100),
});

const memberRule = z.object({
  guildId: snowflake,
  displayName: optionalText(100),
  avatarUrl: optionalUrl,
  keepProxy: z.boolean().nullish(),
});

const autoproxyRule = z.object({
  guildId: snowflake,
  mode: z.enum(['OFF', 'FRONT', 'LATCH', 'MEMBER']).optional(),
  memberId: z.string().nullish(),
});

/** Null for a guild that the system has nothing to do with. */
export async function loadSystemSettings(
  rows: Rows,
  systemId: string,
  guildId: string,
): Promise<SystemGuildSettings | null> {
  const key = keyOf(systemId, guildId);
  const stored = await rows.get(systemGuildSettings, key);
  if (stored || !(await rows.get(systemIsInGuild, key))) return stored;
  const unset = { tag: null, avatarUrl: null, displayName: null, nameFormat: null };
  return { ...unset, systemId, guildId, proxyingEnabled: true, tagEnabled: true };
}

export async function loadMemberSettings(
  rows: Rows,
  member: MemberRow,
  guildId: string,
): Promise<MemberGuildSettings | null> {
  const [all, isKnown] = await Promise.all([
    rows.get(memberGuildSettings, keyOf(member.systemId, guildId)),
    loadSystemSettings(rows, member.systemId, guildId),
  ]);
  const unset = {
    memberId: member.id,
    guildId,
    displayName: null,
    avatarUrl: null,
    keepProxy: null,
  };
  return all.find(({ memberId }) => memberId === member.id) ?? (isKnown && unset);
}

export function loadAutoproxy(
  rows: Rows,
  systemId: string,
  guildId: string,
): MaybePromise<Autoproxy> {
  return after(
    rows.get(autoproxyInGuild, keyOf(systemId, guildId)),
    (stored): Autoproxy =>
      stored ?? { systemId, guildId, mode: 'OFF', memberId: null, lastLatchAt: null },
  );
}

/** Any number is taken for a guild, so how many a system can name is limited. */
async function openGuild(tx: Transaction, systemId: string, guildId: string): Promise<void> {
  const { count } = await tx.prisma.systemGuildSettings.createMany({
    data: { systemId, guildId },
    skipDuplicates: true,
  });
  if (count > 0)
    checkLimit(
      'guildSettingsPerSystem',
      await tx.prisma.systemGuildSettings.count({ where: { systemId } }),
    );
  tx.emit({ type: 'ProxySettingsUpdated', systemId, guildId });
}

export function updateSystemGuildSettings(
  context: Context,
  input: object,
): Promise<SystemGuildSettings> {
  return writeSystem(context, async (tx, { id: systemId }) => {
    const data = validate(systemRule, input);
    await openGuild(tx, systemId, data.guildId);
    return tx.prisma.systemGuildSettings.update({
      where: { systemId_guildId: { systemId, guildId: data.guildId } },
      data,
    });
  });
}

export function updateMemberGuildSettings(
  context: Context,
  input: { memberId: string },
): Promise<MemberGuildSettings> {
  return writeEntry(
    context,
    MEMBERS,
    [input.memberId, ['input', 'memberId']],
    async (tx, system, { id: memberId }) => {
      const fields = validate(memberRule, input);
      await openGuild(tx, system.id, fields.guildId);
      return tx.prisma.memberGuildSettings.upsert({
        where: { memberId_guildId: { memberId, guildId: fields.guildId } },
        create: { ...fields, memberId },
        update: fields,
      });
    },
  );
}

export function updateAutoproxy(context: Context, input: object): Promise<Autoproxy> {
  const field = ['input', 'memberId'];
  return writeSystem(context, async (tx, { id: systemId }) => {
    const { guildId, ...patch } = validate(autoproxyRule, input);
    const before = await loadAutoproxy(tx.rows, systemId, guildId);
    const mode = patch.mode ?? before.mode;
    const takesMember = mode === 'LATCH' || mode === 'MEMBER';
    // A latch starts empty; other modes keep the member they had.
    const keepsMember = takesMember && (mode === 'MEMBER' || before.mode === 'LATCH');
    let { memberId, lastLatchAt } = keepsMember ? before : { memberId: null, lastLatchAt: null };
    if (patch.memberId === null) memberId = null;
    else if (patch.memberId !== undefined) {
      if (!takesMember) throw invalidField(field, `must be absent in the mode ${mode}`);
      memberId = (await accessOwn(context, MEMBERS, patch.memberId, field)).id;
      lastLatchAt = tx.now;
    }
    if (mode === 'MEMBER' && memberId === null)
      throw invalidField(field, 'is needed in the mode MEMBER');

    await openGuild(tx, systemId, guildId);
    const state = { mode, memberId, lastLatchAt: mode === 'LATCH' ? lastLatchAt : null };
    return tx.prisma.autoproxy.upsert({
      where: { systemId_guildId: { systemId, guildId } },
      create: { ...state, systemId, guildId },
      update: state,
    });
  });
}
