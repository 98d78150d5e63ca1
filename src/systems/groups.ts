import { randomUUID } from 'node:crypto';
import type { System } from '../db/models.js';
import type { Transaction } from '../events/writer.js';
import type { Context } from '../graph/context.js';
import { checkLimit } from '../graph/limit-errors.js';
import { validate } from '../graph/validation.js';
import { sameItems, unique } from '../lib/collections.js';
import { accessOwn, GROUPS, MEMBERS, writeEntry, writeSystem, type EntryKind } from './access.js';
import { groupFields } from './fields.js';
import { freeShortId } from './ids.js';
import { groupsOfSystem, membersOfSystem, type GroupRow, type MemberRow } from './loaders.js';
import { patchHidden, type Entry } from './privacy.js';
import { groupView, publicEffect } from './public-effect.js';

export type ListChange = 'ADD' | 'REMOVE' | 'REPLACE';

async function announce(
  { rows }: Context,
  tx: Transaction,
  system: System,
  before: GroupRow | null,
  now: GroupRow | null,
): Promise<void> {
  const members = await rows.get(membersOfSystem, system.id);
  const viewOf = (group: GroupRow): unknown => groupView(group, members);
  const changed = now ? 'GroupUpdated' : 'GroupDeleted';
  tx.emit({
    type: before ? changed : 'GroupCreated',
    systemId: system.id,
    groupId: (before ?? now)?.id ?? '',
    effect: publicEffect(!system.hidden.includes('groupList'), before, now, viewOf),
  });
}

export function createGroup(context: Context, input: object): Promise<GroupRow> {
  return writeSystem(context, async (tx, system) => {
    const { privacy, ...fields } = validate(groupFields, input);
    checkLimit('groupsPerSystem', (await context.rows.get(groupsOfSystem, system.id)).length + 1);
    const created = await tx.prisma.group.create({
      data: {
        ...fields,
        hidden: patchHidden([], privacy),
        id: await freeShortId(tx, 'Group'),
        uuid: randomUUID(),
        systemId: system.id,
        createdAt: tx.nowMicros,
      },
    });
    const group = { ...created, memberIds: [] };
    await announce(context, tx, system, null, group);
    return group;
  });
}

export function updateGroup(context: Context, input: { id: string }): Promise<GroupRow> {
  return writeEntry(context, GROUPS, [input.id, ['input', 'id']], async (tx, system, before) => {
    const { privacy, ...fields } = validate(groupFields.partial(), input);
    const data = { ...fields, hidden: patchHidden(before.hidden, privacy) };
    const group = {
      ...before,
      ...(await tx.prisma.group.update({ where: { id: before.id }, data })),
    };
    await announce(context, tx, system, before, group);
    return group;
  });
}

export function deleteGroup(context: Context, reference: string): Promise<string> {
  return writeEntry(context, GROUPS, [reference, ['input', 'id']], async (tx, system, group) => {
    await tx.prisma.group.delete({ where: { id: group.id } });
    await announce(context, tx, system, group, null);
    return group.id;
  });
}

function changedList(
  current: readonly string[],
  change: ListChange,
  ids: readonly string[],
): string[] {
  if (change === 'REMOVE') return current.filter((id) => !ids.includes(id));
  return unique(change === 'ADD' ? [...current, ...ids] : ids).sort();
}

/** In order, so that the first faulty reference is the one reported. */
async function ownIds<Row extends Entry>(
  context: Context,
  kind: EntryKind<Row>,
  references: readonly string[],
  argument: string,
): Promise<string[]> {
  checkLimit('membersPerSystem', references.length);
  const ids: string[] = [];
  for (const [index, reference] of references.entries()) {
    ids.push((await accessOwn(context, kind, reference, ['input', argument, index])).id);
  }
  return ids;
}

async function saveMembers(
  context: Context,
  tx: Transaction,
  system: System,
  before: GroupRow,
  memberIds: string[],
): Promise<GroupRow> {
  if (sameItems(memberIds, before.memberIds)) return before;
  const groupId = before.id;
  await tx.prisma.groupMember.deleteMany({ where: { groupId, memberId: { notIn: memberIds } } });
  await tx.prisma.groupMember.createMany({
    data: memberIds
      .filter((id) => !before.memberIds.includes(id))
      .map((memberId) => ({ groupId, memberId })),
  });
  const group = { ...before, memberIds };
  await announce(context, tx, system, before, group);
  return group;
}

export function changeGroupMembers(
  context: Context,
  input: { groupId: string; change: ListChange; memberIds: string[] },
): Promise<GroupRow> {
  return writeEntry(
    context,
    GROUPS,
    [input.groupId, ['input', 'groupId']],
    async (tx, system, group) => {
      const ids = await ownIds(context, MEMBERS, input.memberIds, 'memberIds');
      return saveMembers(
        context,
        tx,
        system,
        group,
        changedList(group.memberIds, input.change, ids),
      );
    },
  );
}

export function changeMemberGroups(
  context: Context,
  input: { memberId: string; change: ListChange; groupIds: string[] },
): Promise<MemberRow> {
  return writeEntry(
    context,
    MEMBERS,
    [input.memberId, ['input', 'memberId']],
    async (tx, system, member) => {
      const groups = await context.rows.get(groupsOfSystem, system.id);
      const current = groups
        .filter(({ memberIds }) => memberIds.includes(member.id))
        .map(({ id }) => id);
      const wanted = changedList(
        current,
        input.change,
        await ownIds(context, GROUPS, input.groupIds, 'groupIds'),
      );
      for (const group of groups) {
        const change = wanted.includes(group.id) ? 'ADD' : 'REMOVE';
        await saveMembers(
          context,
          tx,
          system,
          group,
          changedList(group.memberIds, change, [member.id]),
        );
      }
      return member;
    },
  );
}
