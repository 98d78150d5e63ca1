import type { FieldMap } from '@pothos/core';
import type { Switch } from '../db/models.js';
import { keyOf } from '../events/loader.js';
import { builder } from '../graph/builder.js';
import {
  checkCursor,
  connectionType,
  pageArguments,
  pageOf,
  pageSize,
} from '../graph/connection.js';
import { invalidField } from '../graph/errors.js';
import { deletedId, itself, mutation, type FieldBuilder } from '../graph/mutation.js';
import { isPresent } from '../lib/collections.js';
import { after, all } from '../lib/maybe-promise.js';
import { maySee, pick, systemOf } from './access.js';
import {
  frontTimes,
  latestSwitch,
  membersOfSystem,
  RECENT_SWITCHES,
  recentSwitches,
  switchesBefore,
  type MemberRow,
} from './loaders.js';
import { MemberType } from './member.schema.js';
import { deleteSwitch, loadSwitch, logSwitch, updateSwitch } from './switches.js';
import { SystemType } from './system.schema.js';

const MAX_PAGE = 100;
const END_OF_TIME = 10n ** 18n;

export const SwitchType = builder.prismaObject('Switch', {
  description: 'Who fronts from a moment on, until the next switch.',
  fields: (t) => ({
    id: t.exposeID('id'),
    system: t.field({ type: SystemType, resolve: systemOf }),
    timestamp: t.expose('timestamp', {
      type: 'DateTime',
      description: 'Unique within the system.',
    }),
    members: t.field({
      type: [MemberType],
      description: 'In the order given, whatever their visibility. Empty for a switch-out.',
      resolve: ({ systemId, memberIds }, _, { rows }) =>
        after(rows.get(membersOfSystem, systemId), (members) =>
          memberIds.map((id) => pick(members, id)).filter(isPresent),
        ),
    }),
  }),
});

const SwitchConnection = connectionType<Switch>('Switch', SwitchType);

const FrontTimeType = builder
  .objectRef<{ member: MemberRow; seconds: number }>('FrontTime')
  .implement({
    fields: (t) => ({
      member: t.expose('member', { type: MemberType }),
      seconds: t.exposeFloat('seconds'),
    }),
  });

builder.prismaObjectFields(SystemType, (t) => ({
  latestSwitch: t.field({
    type: SwitchType,
    privacy: { setting: 'front' },
    nullable: true,
    description: 'Null if none was logged yet.',
    resolve: ({ id }, _, { rows }) => rows.get(latestSwitch, id),
  }),
  fronters: t.field({
    type: [MemberType],
    privacy: { setting: 'front' },
    nullable: true,
    description: "The latest switch's members. Empty if there is none.",
    resolve: ({ id }, _, { rows }) =>
      after(all([rows.get(latestSwitch, id), rows.get(membersOfSystem, id)]), ([latest, members]) =>
        (latest?.memberIds ?? []).map((memberId) => pick(members, memberId)).filter(isPresent),
      ),
  }),
  switches: t.field({
    type: SwitchConnection,
    privacy: { setting: 'frontHistory' },
    nullable: true,
    description: 'Newest first.',
    args: {
      ...pageArguments(t.arg, MAX_PAGE),
      earlierThan: t.arg({ type: 'DateTime', description: 'Exclusive.' }),
    },
    resolve: ({ id }, args, { rows }) => {
      const size = pageSize(args.first, MAX_PAGE);
      const cursor = checkCursor(args.after, /^-?\d{1,18}$/);
      let bound = args.earlierThan ?? END_OF_TIME;
      if (cursor !== undefined && BigInt(cursor) < bound) bound = BigInt(cursor);
      const isCached = bound === END_OF_TIME && size < RECENT_SWITCHES;
      return after(
        isCached ? rows.get(recentSwitches, id) : rows.get(switchesBefore, keyOf(id, bound)),
        (switches) =>
          pageOf(switches, size, cursor !== undefined, ({ timestamp }) => String(timestamp)),
      );
    },
  }),
  frontTime: t.field({
    type: [FrontTimeType],
    privacy: { setting: 'frontHistory' },
    nullable: true,
    description:
      'How long each member fronted in a period, longest first. Co-fronters each count in full.',
    args: {
      from: t.arg({ type: 'DateTime', required: true }),
      to: t.arg({ type: 'DateTime', description: 'The present if absent or later.' }),
    },
    resolve: async ({ id }, { from, to }, { rows }) => {
      if (isPresent(to) && to < from) throw invalidField(['to'], 'must not be before from');
      const [times, members] = await Promise.all([
        rows.get(frontTimes, keyOf(id, from, to ?? END_OF_TIME)),
        rows.get(membersOfSystem, id),
      ]);
      return times.flatMap(({ memberId, seconds }) => {
        const member = pick(members, memberId);
        return member ? [{ member, seconds }] : [];
      });
    },
  }),
}));

builder.queryField('switch', (t) =>
  t.field({
    type: SwitchType,
    nullable: true,
    description: "Null for all but the owner while its system's `privacy.frontHistory` is PRIVATE.",
    args: { id: t.arg.id({ required: true }) },
    resolve: async (_, { id }, context) => {
      const logged = await loadSwitch(context.rows, id);
      return logged && maySee(context, await systemOf(logged, _, context), 'frontHistory')
        ? logged
        : null;
    },
  }),
);

function switchPayload(t: FieldBuilder<Switch>): FieldMap {
  return { switch: t.field({ type: SwitchType, resolve: itself }) };
}

const MEMBER_IDS = "Up to 150 of the viewer's members, in order. Empty is a switch-out.";

mutation('logSwitch', {
  description:
    "Adds a switch to the viewer's system. A new latest switch must differ from the one before it.",
  input: (t) => ({
    memberIds: t.idList({ required: true, description: MEMBER_IDS }),
    timestamp: t.field({
      type: 'DateTime',
      description:
        'The present if absent, or just after a latest switch that is up to 5 minutes ahead.',
    }),
  }),
  resolve: (input, context) => logSwitch(context, input),
  payload: switchPayload,
});

mutation('updateSwitch', {
  description: 'For the owner.',
  input: (t) => ({
    id: t.id({ required: true }),
    memberIds: t.idList({ description: MEMBER_IDS }),
    timestamp: t.field({ type: 'DateTime' }),
  }),
  resolve: (input, context) => updateSwitch(context, input),
  payload: switchPayload,
});

mutation('deleteSwitch', {
  description: 'For the owner.',
  input: (t) => ({ id: t.id({ required: true }) }),
  resolve: ({ id }, context) => deleteSwitch(context, id),
  payload: deletedId,
});
