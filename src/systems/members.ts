import { randomUUID } from 'node:crypto';
import { z } from 'zod';
import type { System } from '../db/models.js';
import type { Transaction } from '../events/writer.js';
import type { Context } from '../graph/context.js';
import { invalidField } from '../graph/errors.js';
import { checkLimit } from '../graph/limit-errors.js';
import { listOf, validate } from '../graph/validation.js';
import { defined } from '../lib/collections.js';
import { limits } from '../lib/limits.js';
import { accessOwn, MEMBERS, writeEntry, writeSystem } from './access.js';
import { isUsableTag, memberFields } from './fields.js';
import { freeShortId } from './ids.js';
import type { MemberRow } from './loaders.js';
import { memberRules, patchHidden, publicView } from './privacy.js';
import { publicEffect } from './public-effect.js';

const patchRule = memberFields.partial();
const patchesRule = z.object({ members: listOf(patchRule, limits.membersPerSystem) });
export type MemberPatch = z.output<typeof patchRule>;

function columnsOf(
  { privacy, firstProxyTag, ...fields }: MemberPatch,
  before: Pick<MemberRow, 'hidden' | 'proxyTags'>,
): Partial<MemberRow> {
  let proxyTags = fields.proxyTags;
  if (!proxyTags && firstProxyTag) {
    const [first, ...others] = before.proxyTags;
    proxyTags = [
      { prefix: null, suffix: null, ...first, ...defined(firstProxyTag) },
      ...others,
    ].filter(isUsableTag);
  }
  return { ...fields, proxyTags, hidden: patchHidden(before.hidden, privacy) };
}

function announce(
  tx: Transaction,
  system: System,
  before: MemberRow | null,
  now: MemberRow | null,
): void {
  const isListPublic = !system.hidden.includes('memberList');
  const changed = now ? 'MemberUpdated' : 'MemberDeleted';
  tx.emit({
    type: before ? changed : 'MemberCreated',
    systemId: system.id,
    memberId: (before ?? now)?.id ?? '',
    effect: publicEffect(isListPublic, before, now, (member) => publicView(member, memberRules)),
  });
}

export function createMember(context: Context, input: object): Promise<MemberRow> {
  return writeSystem(context, async (tx, system) => {
    const fields = validate(memberFields, input);
    checkLimit(
      'membersPerSystem',
      (await tx.prisma.member.count({ where: { systemId: system.id } })) + 1,
    );
    const member = (await tx.prisma.member.create({
      data: {
        ...columnsOf(fields, { hidden: [], proxyTags: [] }),
        name: fields.name,
        id: await freeShortId(tx, 'Member'),
        uuid: randomUUID(),
        systemId: system.id,
        createdAt: tx.nowMicros,
      },
    })) as MemberRow;
    announce(tx, system, null, member);
    return member;
  });
}

async function saveMember(
  tx: Transaction,
  system: System,
  before: MemberRow,
  patch: MemberPatch,
): Promise<MemberRow> {
  const data = columnsOf(patch, before);
  const member = (await tx.prisma.member.update({ where: { id: before.id }, data })) as MemberRow;
  announce(tx, system, before, member);
  return member;
}

export function updateMember(context: Context, input: { id: string }): Promise<MemberRow> {
  return writeEntry(context, MEMBERS, [input.id, ['input', 'id']], (tx, system, member) =>
    saveMember(tx, system, member, validate(patchRule, input)),
  );
}

export function updateMembers(
  context: Context,
  inputs: readonly { id: string }[],
): Promise<MemberRow[]> {
  const at = ['input', 'members'];
  return writeSystem(context, async (tx, system) => {
    const { members: patches } = validate(patchesRule, { members: inputs });
    const members = await Promise.all(
      inputs.map(({ id }, index) => accessOwn(context, MEMBERS, id, [...at, index, 'id'])),
    );
    if (new Set(members.map(({ id }) => id)).size < members.length) {
      throw invalidField(at, 'must not repeat a member', 'REPEATED_MEMBER');
    }
    const saved: MemberRow[] = [];
    for (const [index, member] of members.entries()) {
      saved.push(await saveMember(tx, system, member, patches[index] ?? {}));
    }
    return saved;
  });
}

export function deleteMember(context: Context, reference: string): Promise<string> {
  return writeEntry(context, MEMBERS, [reference, ['input', 'id']], async (tx, system, member) => {
    await tx.prisma.member.delete({ where: { id: member.id } });
    await tx.prisma.$executeRaw`
      UPDATE "Switch" SET "memberIds" = array_remove("memberIds", ${member.id})
      WHERE "systemId" = ${system.id} AND ${member.id} = ANY("memberIds")`;
    announce(tx, system, member, null);
    return member.id;
  });
}
