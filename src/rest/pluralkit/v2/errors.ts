import type { Problem, Reason, Refusal } from '../../../graph/errors.js';
import { groupBy } from '../../../lib/collections.js';
import { SECOND_MS } from '../../../lib/time.js';
import { EarlyReply, type Reply, type RestRequest } from '../../api.js';
import { statusOf } from '../statuses.js';
import { rateHeaders, scopeOf } from './rates.js';

const ERRORS = {
  badRequest: [400, 0, 'Bad request.'],
  notOwner: [403, 0, 'This needs the token of that system.'],
  noSystem: [404, 20001, 'System not found.'],
  noMember: [404, 20002, 'Member not found.'],
  noListedMember: [404, 20003, 'Member not found.'],
  noGroup: [404, 20004, 'Group not found.'],
  noListedGroup: [404, 20005, 'Group not found.'],
  noMessage: [404, 20006, 'Message not found.'],
  noSwitch: [404, 20007, 'Switch not found.'],
  noVisibleSwitch: [404, 20008, 'The system has no such switch, or its history is private.'],
  noSystemGuild: [404, 20009, 'The system has no settings for this guild.'],
  noMemberGuild: [404, 20010, 'The member has no settings for this guild.'],
  privateMembers: [403, 30001, 'The member list is private.'],
  privateGroups: [403, 30002, 'The group list is private.'],
  privateGroupMembers: [403, 30003, "The group's member list is private."],
  privateFront: [403, 30004, 'The current fronters are private.'],
  privateHistory: [403, 30005, 'The front history is private.'],
  foreignMember: [403, 30006, 'The member belongs to another system.'],
  foreignGroup: [403, 30007, 'The group belongs to another system.'],
  foreignListedMember: [403, 30008, 'The member belongs to another system.'],
  foreignListedGroup: [403, 30009, 'The group belongs to another system.'],
  invalidFields: [400, 40001, 'Some fields are invalid.'],
  repeatedMember: [400, 40003, 'The list repeats a member.'],
  sameFronters: [400, 40004, 'These members, in this order, are already the fronters.'],
  timeTaken: [400, 40005, 'The system has a switch at this time.'],
  badSwitchId: [400, 40006, 'A switch id must be a UUID.'],
  tooManyMembers: [400, 40007, 'The system has reached its member limit.'],
  tooManyGroups: [400, 40008, 'The system has reached its group limit.'],
  notImplemented: [501, 50001, 'Not implemented.'],
} as const;

export type ErrorName = keyof typeof ERRORS;

/** By a refusal's code and subject, or by its reason or limit. */
const NAMES: Partial<Record<Reason | (string & {}), ErrorName>> = {
  'NOT_FOUND System': 'noSystem',
  'NOT_FOUND Member': 'noMember',
  'NOT_FOUND Group': 'noGroup',
  'NOT_FOUND Message': 'noMessage',
  'NOT_FOUND Switch': 'noSwitch',
  'FORBIDDEN Member': 'foreignMember',
  'FORBIDDEN Group': 'foreignGroup',
  REPEATED_MEMBER: 'repeatedMember',
  SAME_FRONTERS: 'sameFronters',
  TIME_TAKEN: 'timeTaken',
  membersPerSystem: 'tooManyMembers',
  groupsPerSystem: 'tooManyGroups',
};

function replyFor(name: ErrorName, details?: object): Reply {
  const [status, code, message] = ERRORS[name];
  return { status, json: { code, message, ...details } };
}

export function failure(name: ErrorName, message?: string): EarlyReply {
  return new EarlyReply(replyFor(name, message === undefined ? undefined : { message }));
}

/** The value, unless the graph has answered null. */
export function orFail<T>(value: T | null, name: ErrorName): T {
  if (value === null) throw failure(name);
  return value;
}

export function generalFailure(status: number, message: string, details?: object): Reply {
  return { status, json: { code: 0, message, ...details } };
}

function errorsByKey(problems: readonly Problem[]): object {
  const byKey = [...groupBy(problems, ({ field }) => String(field[0]))];
  const errorJson = ({ field, message, maxLength, actualLength }: Problem): object => ({
    message: `${field.join('.')} ${message}.`,
    max_length: maxLength,
    actual_length: actualLength,
  });
  return Object.fromEntries(byKey.map(([key, own]) => [key, own.map(errorJson)] as const));
}

function rateLimited({ message, details }: Refusal, request: RestRequest): Reply {
  const { max: limit = 0, retryAfterSeconds = 1 } = details;
  const resetsInMs = retryAfterSeconds * SECOND_MS;
  return {
    ...generalFailure(429, message, { retry_after: resetsInMs, scope: scopeOf(request) }),
    headers: rateHeaders(request, { limit, remaining: 0, resetsInMs }),
  };
}

export function refused(refusal: Refusal, request: RestRequest): Reply {
  const { code, message, details } = refusal;
  const { subject, reason, limit, problems } = details;
  if (code === 'RATE_LIMITED') return rateLimited(refusal, request);
  const name = NAMES[subject ? `${code} ${subject}` : (reason ?? limit ?? code)];
  if (name) return replyFor(name);
  if (problems) return replyFor('invalidFields', { message, errors: errorsByKey(problems) });
  return generalFailure(statusOf(refusal), message);
}
