import type { FieldMap, InputFieldRef } from '@pothos/core';
import { userById } from '../accounts/loaders.js';
import { UserType } from '../accounts/user.schema.js';
import { findMessage } from '../chat/access.js';
import { MessageType } from '../chat/message.schema.js';
import type { Report } from '../db/models.js';
import { builder, type Types } from '../graph/builder.js';
import { connectionType, pageArguments } from '../graph/connection.js';
import { itself, mutation, type FieldBuilder, type InputBuilder } from '../graph/mutation.js';
import { FOR_MEMBERS, GuildType } from '../guilds/guild.schema.js';
import { MAX_REPORTS_PAGE, reportById } from './loaders.js';
import { listReports, maySeeReport, type ReportPage } from './report-access.js';
import { createReport, lift, revokeReport, type Target } from './reports.js';

const ReportKind = builder.enumType('ReportType', {
  values: {
    KICK: {},
    BAN: {},
    MUTE: {},
    WARN: {},
    AD: { description: 'Unwanted advertising.' },
  } as const,
});

const GONE = 'Null once the account is deleted.';

export const ReportType = builder.prismaObject('Report', {
  description:
    'The record of a moderation action. For its target and for members with `sp.guild.mod.report`, or all members if the guild says so.',
  fields: (t) => ({
    id: t.exposeID('id'),
    type: t.expose('type', { type: ReportKind }),
    guildId: t.exposeID('guildId'),
    executorId: t.exposeID('executorId'),
    executor: t.field({
      type: UserType,
      nullable: true,
      description: GONE,
      resolve: ({ executorId }, _, { rows }) => rows.get(userById, executorId),
    }),
    targetId: t.exposeID('victimId'),
    target: t.field({
      type: UserType,
      nullable: true,
      description: GONE,
      resolve: ({ victimId }, _, { rows }) => rows.get(userById, victimId),
    }),
    reason: t.exposeString('reason'),
    attachmentUrl: t.exposeString('attachmentUrl', { nullable: true }),
    message: t.field({
      type: MessageType,
      nullable: true,
      description: 'The message that was acted on. Null if there is none that the viewer may read.',
      resolve: ({ messageId }, _, context) => findMessage(context, messageId),
    }),
    inForce: t.boolean({
      description: 'True for a ban or mute that is neither revoked nor over.',
      resolve: ({ type, revokedAt, expiresAt }) =>
        (type === 'BAN' || type === 'MUTE') &&
        !revokedAt &&
        (!expiresAt || expiresAt.getTime() > Date.now()),
    }),
    createdAt: t.expose('createdAt', { type: 'DateTime' }),
    expiresAt: t.expose('expiresAt', {
      type: 'DateTime',
      nullable: true,
      description: 'Null is never.',
    }),
    revokedAt: t.expose('revokedAt', {
      type: 'DateTime',
      nullable: true,
      description: 'Null unless it is revoked.',
    }),
    revokedBy: t.field({
      type: UserType,
      nullable: true,
      resolve: ({ revokedById }, _, { rows }) =>
        revokedById === null ? null : rows.get(userById, revokedById),
    }),
    revokeReason: t.exposeString('revokeReason', { nullable: true }),
  }),
});

const ReportConnection = connectionType<Report, ReportPage>('Report', ReportType, (t) => ({
  totalCount: t.int({
    description: 'Over all pages, counting only what the viewer may see.',
    resolve: (page) => page.count(),
  }),
}));

builder.queryField('report', (t) =>
  t.field({
    type: ReportType,
    nullable: true,
    description: 'Null unless the viewer is a member of its guild who may see it.',
    args: { id: t.arg.id({ required: true }) },
    resolve: async (_, { id }, context) => {
      const report = await context.rows.get(reportById, id);
      return report && (await maySeeReport(context, report)) ? report : null;
    },
  }),
);

builder.objectField(GuildType, 'reports', (t) =>
  t.field({
    type: ReportConnection,
    nullable: true,
    description: `Those that the viewer may see, revoked ones included, newest first. ${FOR_MEMBERS}`,
    args: {
      ...pageArguments(t.arg, MAX_REPORTS_PAGE),
      skip: t.arg.int({ description: 'How many to leave out at the start.' }),
      targetId: t.arg.id({ description: 'Only about this user, who may have left.' }),
    },
    resolve: (access, args, context) => access.member && listReports(context, access, args),
  }),
);

function reportPayload(t: FieldBuilder<Report>): FieldMap {
  return { report: t.field({ type: ReportType, resolve: itself }) };
}

type TargetFields = { [Name in keyof Target]-?: InputFieldRef<Types, Target[Name]> };

function reportInput(t: InputBuilder): TargetFields {
  return {
    guildId: t.id({ required: true }),
    userId: t.id({ description: 'The target. Give this or `messageId`.' }),
    messageId: t.id({
      description: 'Targets the account that sent this message, under whichever name.',
    }),
    reason: t.string({ required: true, description: 'From 3 bytes to 2000 characters.' }),
    attachmentUrl: t.string({
      description: 'The URL of an image or an mp4. The server never fetches it.',
    }),
  } as never;
}

const RANK_RULE = "A target who is a member must be below the viewer's highest role.";

const WarningType = builder.enumType('WarningType', { values: ['WARN', 'AD'] as const });

mutation('reportUser', {
  description: 'Records a warning, with no other effect. Needs `sp.guild.mod.report`.',
  input: (t) => ({
    ...reportInput(t),
    type: t.field({ type: WarningType, description: 'WARN if absent.' }),
  }),
  resolve: (input, context) => createReport(context, input.type ?? 'WARN', input),
  payload: reportPayload,
});

mutation('kickUser', {
  description: `Removes a member, who may come back. Needs \`sp.guild.mod.kick\`. ${RANK_RULE}`,
  input: reportInput,
  resolve: (input, context) => createReport(context, 'KICK', input),
  payload: reportPayload,
});

const SANCTIONS = [
  ['BAN', 'ban', 'Removes a user and bars their return. Their messages stay.'],
  ['MUTE', 'mute', 'Leaves a user only reading, even after leaving and joining again.'],
] as const;

for (const [kind, verb, effect] of SANCTIONS) {
  const needs = `Needs \`sp.guild.mod.${verb}\`. ${RANK_RULE}`;
  mutation(`${verb}User`, {
    description: `${effect} ${needs}`,
    input: (t) => ({
      ...reportInput(t),
      durationSeconds: t.int({ description: 'Until it is lifted, if absent.' }),
    }),
    resolve: (input, context) => createReport(context, kind, input),
    payload: reportPayload,
  });
  mutation(`un${verb}User`, {
    description: `Revokes every ${verb} of the user in the guild. ${needs}`,
    input: (t) => ({
      guildId: t.id({ required: true }),
      userId: t.id({ required: true }),
      reason: t.string(),
    }),
    resolve: (input, context) => lift(context, kind, input),
    payload: (t) => ({ reports: t.field({ type: [ReportType], resolve: itself }) }),
  });
}

mutation('revokeReport', {
  description:
    "Lifts the report's ban or mute; the report stays on record. Needs what creating it needs.",
  input: (t) => ({ id: t.id({ required: true }), reason: t.string() }),
  resolve: (input, context) => revokeReport(context, input),
  payload: reportPayload,
});
