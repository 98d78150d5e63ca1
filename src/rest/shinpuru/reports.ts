import { z } from 'zod';
import type { Route } from '../api.js';
import { operation } from '../bridge.js';
import {
  INVALID_ARGUMENTS,
  invalidArguments,
  listReply,
  orNotFound,
  statusReply,
} from './replies.js';
import {
  countParameter,
  GUILD,
  MEMBER,
  orZero,
  readFields,
  requireMember,
  route,
  textField,
  withOwnErrors,
} from './requests.js';
import { wholeSeconds } from './times.js';

const TYPE_NUMBERS = { KICK: 0, BAN: 1, MUTE: 2, WARN: 3, AD: 4 };
const WARNING_TYPES = ['WARN', 'AD'] as const;
const MIN_REASON_BYTES = 3;
const PAGE = { fallback: 1000, max: 1000 };
const OFFSET = { fallback: 0, max: 2 ** 31 - 1 };

interface Report {
  id: string;
  type: keyof typeof TYPE_NUMBERS;
  guildId: string;
  executorId: string;
  targetId: string;
  reason: string;
  attachmentUrl: string | null;
  createdAt: string;
}

const REPORT_FIELDS = 'id type guildId executorId targetId reason attachmentUrl createdAt';

function reportShape(report: Report): object {
  return {
    id: report.id,
    type: TYPE_NUMBERS[report.type],
    guild_id: report.guildId,
    executor_id: report.executorId,
    victim_id: report.targetId,
    message: report.reason,
    attachment_url: report.attachmentUrl ?? '',
    type_name: report.type,
    created: wholeSeconds(report.createdAt),
  };
}

const reportQuery = operation<{ report: Report | null }>(
  `query ($id: ID!) { report(id: $id) { ${REPORT_FIELDS} } }`,
);

const listQuery = operation<{ guild: { reports: { nodes: Report[] } | null } | null }>(
  `query ($guildId: ID!, $userId: ID, $first: Int!, $skip: Int!) {
    guild(id: $guildId) {
      reports(targetId: $userId, first: $first, skip: $skip) { nodes { ${REPORT_FIELDS} } }
    }
  }`,
);

const countQuery = operation<{ guild: { reports: { totalCount: number } | null } | null }>(
  `query ($guildId: ID!, $userId: ID) {
    guild(id: $guildId) { reports(targetId: $userId, first: 0) { totalCount } }
  }`,
);

function listRoute(path: string): Route {
  return route('GET', path, async (caller, request) => {
    const first = countParameter(request, 'limit', PAGE);
    const skip = countParameter(request, 'offset', OFFSET);
    const { guild } = await caller.run(listQuery, { ...request.params, first, skip });
    return listReply(orNotFound(guild?.reports).nodes.map(reportShape));
  });
}

function countRoute(path: string): Route {
  return route('GET', path, async (caller, { params }) => {
    const { guild } = await caller.run(countQuery, params);
    return { json: { count: orNotFound(guild?.reports).totalCount } };
  });
}

const ACTION_FIELDS = {
  type: orZero(z.number('must be a number'), 0),
  reason: textField,
  attachment: textField,
};

function actionRoute(segment: string, verb: 'report' | 'kick' | 'ban', inputType: string): Route {
  const act = operation<{ done: { report: Report } }>(`mutation ($input: ${inputType}!) {
    done: ${verb}User(input: $input) { report { ${REPORT_FIELDS} } }
  }`);

  return route('POST', `${MEMBER}/${segment}`, async (caller, request) => {
    await requireMember(caller, request, `sp.guild.mod.${verb}`);
    const body = await readFields(request, ACTION_FIELDS);
    if (request.params.userId === caller.facts.userId) {
      return statusReply(400, `you can not ${verb} yourself`);
    }
    const type = WARNING_TYPES.find((name) => TYPE_NUMBERS[name] === body.type);
    const hasBadType = verb === 'report' && type === undefined;
    const input = {
      ...request.params,
      ...(verb === 'report' && { type }),
      // An unknown target comes before a bad type. An empty reason lets the graph look, and never act.
      reason: hasBadType ? '' : body.reason,
      attachmentUrl: body.attachment,
    };
    const shortReason =
      Buffer.byteLength(body.reason) < MIN_REASON_BYTES ? INVALID_ARGUMENTS : undefined;
    const { done } = await withOwnErrors(() => caller.run(act, { input }), {
      reason: hasBadType ? invalidArguments('type must be 3 or 4') : shortReason,
    });
    return { status: 201, json: reportShape(done.report) };
  });
}

export const reportRoutes: Route[] = [
  ...[GUILD, MEMBER].flatMap((owner) => [
    listRoute(`${owner}/reports`),
    // shinpuru serves "count" and documents "counts".
    countRoute(`${owner}/reports/count`),
    countRoute(`${owner}/reports/counts`),
  ]),
  actionRoute('reports', 'report', 'ReportUserInput'),
  actionRoute('kick', 'kick', 'KickUserInput'),
  actionRoute('ban', 'ban', 'BanUserInput'),

  route('GET', '/reports/#id', async (caller, { params }) => {
    const { report } = await caller.run(reportQuery, params);
    return { json: reportShape(orNotFound(report)) };
  }),
];
