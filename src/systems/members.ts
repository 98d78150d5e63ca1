import { randomUUID } from 'node:crypto';
import { z } from 'zod';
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
import { announceMembers, type MemberChange } from './member-changes.js';
import { patchHidden } from './privacy.js';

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
    await announceMembers(context.rows, tx, system, [{ id: member.id, before: null, now: member }]);
    return member;
  });
}

async function saveMember(
  tx: Transaction,
  before: MemberRow,
  patch: MemberPatch,
): Promise<MemberChange & { now: MemberRow }> {
  const { id } = before;
  const data = columnsOf(patch, before);
  return { id, before, now: (await tx.prisma.member.update({ where: { id }, data })) as MemberRow };
}

export function updateMember(context: Context, input: { id: string }): Promise<MemberRow> {
  return writeEntry(context, MEMBERS, [input.id, ['input', 'id']], async (tx, system, member) => {
    const change = await saveMember(tx, member, validate(patchRule, input));
    await announceMembers(context.rows, tx, system, [change]);
    return change.now;
  });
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
    const changes = [];
    for (const [index, member] of members.entries()) {
      changes.push(await saveMember(tx, member, patches[index] ?? {}));
    }
    await announceMembers(context.rows, tx, system, changes);
    return changes.map(({ now }) => now);
  });
}

export function deleteMember(context: Context, reference: string): Promise<string> {
  return writeEntry(context, MEMBERS, [reference, ['input', 'id']], async (tx, system, member) => {
    await tx.prisma.member.delete({ where: { id: member.id } });
    await tx.prisma.$executeRaw`
      UPDATE "Switch" SET "memberIds" = array_remove("memberIds", ${member.id})
      WHERE "systemId" = ${system.id} AND ${member.id} = ANY("memberIds")`;
    await announceMembers(context.rows, tx, system, [{ id: member.id, before: member, now: null }]);
    return member.id;
  });
}
