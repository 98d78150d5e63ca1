import type { FieldMap, InputFieldMap } from '@pothos/core';
import { builder } from '../graph/builder.js';
import { connectionType, totalCount, type CountedPage } from '../graph/connection.js';
import {
  deletedId,
  itself,
  mutation,
  type FieldBuilder,
  type InputBuilder,
} from '../graph/mutation.js';
import { memoize } from '../lib/collections.js';
import { after } from '../lib/maybe-promise.js';
import { findEntry, GROUPS, maySee, systemOf } from './access.js';
import { entryFields, entryInput, listArguments, REFERENCE } from './entry.schema.js';
import {
  changeGroupMembers,
  changeMemberGroups,
  createGroup,
  deleteGroup,
  updateGroup,
} from './groups.js';
import { listEntries } from './listing.js';
import { groupsOfSystem, membersOfSystem, type GroupRow } from './loaders.js';
import { memberPayload } from './member-mutations.schema.js';
import { MemberConnection, MemberType } from './member.schema.js';
import { groupRules as rules, isVisible } from './privacy.js';
import { PRIVATE_GROUP } from './private-types.js';
import { GroupPrivacy } from './privacy.schema.js';
import { IMAGE_URL, SystemType } from './system.schema.js';

const HIDDEN_LEFT_OUT = 'Only the owner gets those whose visibility is PRIVATE.';

const memberIdsOf = memoize((group: GroupRow) => new Set(group.memberIds));

export const GroupType = builder.objectRef<GroupRow>('Group').implement({
  description:
    "A set of a system's members. Anyone can look one up; what is hidden from them is null, as if unset.",
  privateType: PRIVATE_GROUP,
  fields: (t) => ({
    ...entryFields(t),
    iconUrl: t.exposeString('iconUrl', { privacy: rules.iconUrl, nullable: true }),
    members: t.field({
      type: MemberConnection,
      privacy: { setting: 'memberList' },
      nullable: true,
      description: HIDDEN_LEFT_OUT,
      args: listArguments(t.arg),
      resolve: (group, args, { rows, viewer }) =>
        after(rows.get(membersOfSystem, group.systemId), (members) => {
          const inGroup = memberIdsOf(group);
          return listEntries(members, viewer.owns(group.systemId), args, ({ id }) =>
            inGroup.has(id),
          );
        }),
    }),
    privacy: t.field({
      type: GroupPrivacy.output,
      privacy: 'owner',
      nullable: true,
      resolve: itself,
    }),
  }),
});

const GroupConnection = connectionType<GroupRow, CountedPage<GroupRow>>(
  'Group',
  GroupType,
  totalCount,
);

builder.queryField('group', (t) =>
  t.field({
    type: GroupType,
    nullable: true,
    args: { id: t.arg.id({ required: true, description: REFERENCE }) },
    resolve: (_, { id }, { rows }) => findEntry(rows, GROUPS, id),
  }),
);

builder.prismaObjectField(SystemType, 'groups', (t) =>
  t.field({
    type: GroupConnection,
    privacy: { setting: 'groupList' },
    nullable: true,
    description: HIDDEN_LEFT_OUT,
    args: listArguments(t.arg),
    resolve: ({ id }, args, { rows, viewer }) =>
      after(rows.get(groupsOfSystem, id), (groups) => listEntries(groups, viewer.owns(id), args)),
  }),
);

builder.objectField(MemberType, 'groups', (t) =>
  t.field({
    type: GroupConnection,
    // It follows settings of the system, the member and each group at once.
    privacy: 'public',
    nullable: true,
    description:
      "Null for all but the owner while the system's `privacy.groupList` is PRIVATE. Only the owner gets groups whose visibility or member list is PRIVATE, or any group of a member whose visibility is.",
    args: listArguments(t.arg),
    // The groups come first, so that the system's setting is at least as new as they are.
    resolve: (member, args, context) =>
      after(context.rows.get(groupsOfSystem, member.systemId), (groups) =>
        after(systemOf(member, args, context), (system) => {
          if (!maySee(context, system, 'groupList')) return null;
          const isOwner = context.viewer.owns(system.id);
          const shows = (group: GroupRow): boolean =>
            memberIdsOf(group).has(member.id) &&
            (isOwner || (isVisible(member) && !group.hidden.includes('memberList')));
          return listEntries(groups, isOwner, args, shows);
        }),
      ),
  }),
);

function groupInput(t: InputBuilder, isNew: boolean): InputFieldMap {
  return {
    ...entryInput(t, isNew),
    iconUrl: t.string({ description: IMAGE_URL }),
    privacy: t.field({ type: GroupPrivacy.input }),
  };
}

function groupPayload(t: FieldBuilder<GroupRow>): FieldMap {
  return { group: t.field({ type: GroupType, resolve: itself }) };
}

mutation('createGroup', {
  description: "Adds a group to the viewer's system, which holds up to 250.",
  input: (t) => groupInput(t, true),
  resolve: (input, context) => createGroup(context, input),
  payload: groupPayload,
});

mutation('updateGroup', {
  description: 'For the owner. Blank text is stored as null.',
  input: (t) => ({ ...groupInput(t, false), id: t.id({ required: true }) }),
  resolve: (input, context) => updateGroup(context, input),
  payload: groupPayload,
});

mutation('deleteGroup', {
  description: 'For the owner. Its members stay.',
  input: (t) => ({ id: t.id({ required: true }) }),
  resolve: ({ id }, context) => deleteGroup(context, id),
  payload: deletedId,
});

const ListChange = builder.enumType('ListChange', {
  description: 'Adding what is there, or removing what is not, does no harm.',
  values: ['ADD', 'REMOVE', 'REPLACE'] as const,
});

mutation('changeGroupMembers', {
  description: 'For the owner.',
  input: (t) => ({
    groupId: t.id({ required: true }),
    change: t.field({ type: ListChange, required: true }),
    memberIds: t.idList({ required: true }),
  }),
  resolve: (input, context) => changeGroupMembers(context, input),
  payload: groupPayload,
});

mutation('changeMemberGroups', {
  description: 'For the owner.',
  input: (t) => ({
    memberId: t.id({ required: true }),
    change: t.field({ type: ListChange, required: true }),
    groupIds: t.idList({ required: true }),
  }),
  resolve: (input, context) => changeMemberGroups(context, input),
  payload: memberPayload,
});
