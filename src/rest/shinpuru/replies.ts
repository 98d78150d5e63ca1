import type { OutgoingHttpHeaders } from 'node:http';
import type { Refusal } from '../../graph/errors.js';
import type { Allowance } from '../../graph/rate-limiter.js';
import { SECOND_MS } from '../../lib/time.js';
import { EarlyReply, type Reply } from '../api.js';
import { SETTING_NAMES } from './setting-names.js';

/** Errors and plain acknowledgements share this body. */
export function statusReply(code: number, message: string, headers?: OutgoingHttpHeaders): Reply {
  return { status: code, json: { code, message }, headers };
}

export const OK = statusReply(200, 'ok');
export const INVALID_ARGUMENTS = statusReply(400, 'invalid arguments');
/** Also for a missing permission: shinpuru's clients know no 403. */
export const UNAUTHORIZED = statusReply(401, 'unauthorized', { 'WWW-Authenticate': 'Bearer' });
export const NOT_FOUND = statusReply(404, 'not found');

export function invalidArguments(cause: string): Reply {
  return statusReply(400, `invalid arguments: ${cause}`);
}

/** `n` counts this page only. */
export function listReply(data: readonly unknown[]): Reply {
  return { json: { n: data.length, data } };
}

export function orNotFound<T>(value: T | null | undefined): T {
  if (value === null || value === undefined) throw new EarlyReply(NOT_FOUND);
  return value;
}

export function rateHeaders({ limit, remaining, resetsInMs }: Allowance): OutgoingHttpHeaders {
  return {
    'X-RateLimit-Limit': limit,
    'X-RateLimit-Remaining': remaining,
    'X-RateLimit-Reset': Math.ceil((Date.now() + resetsInMs) / SECOND_MS),
  };
}

/** What a client calls each input field of the graph, where the two differ. */
const BODY_NAMES: Readonly<Record<string, string>> = {
  ...SETTING_NAMES,
  activity: 'game',
  attachmentUrl: 'attachment',
  code: 'invite_code',
  guildId: 'guild_id',
  roleIds: 'role_ids',
  rule: 'perm',
};

/** The graph's name for the first faulty field. */
export function faultyField({ details }: Refusal): string | undefined {
  return details.field?.findLast((part) => typeof part === 'string');
}

function causeOf(refusal: Refusal): string {
  const field = faultyField(refusal);
  const problem = refusal.details.problems?.[0];
  return field && problem ? `${BODY_NAMES[field] ?? field} ${problem.message}` : refusal.message;
}

export function refusalReply(refusal: Refusal): Reply {
  const { code, message, details } = refusal;
  switch (code) {
    case 'BAD_REQUEST':
    case 'BAD_USER_INPUT':
      return invalidArguments(causeOf(refusal));
    case 'UNAUTHENTICATED':
    case 'NOT_AUTHORIZED':
      return UNAUTHORIZED;
    case 'FORBIDDEN':
      return details.reason === 'OUTRANKED' ? statusReply(400, message) : UNAUTHORIZED;
    case 'NOT_FOUND':
      return NOT_FOUND;
    case 'CONFLICT':
      return statusReply(409, message);
    case 'LIMIT_EXCEEDED':
      return statusReply(details.limit === 'bodyBytes' ? 413 : 400, message);
    case 'RATE_LIMITED': {
      const resetsInMs = (details.retryAfterSeconds ?? 0) * SECOND_MS;
      const headers = rateHeaders({ limit: details.max ?? 0, remaining: 0, resetsInMs });
      return statusReply(429, 'you are being rate limited', headers);
    }
    case 'UNAVAILABLE':
      return statusReply(503, message);
    default:
      return statusReply(500, 'internal server error');
  }
}
