import type { ErrorCode, Refusal } from '../../graph/errors.js';
import type { Method, Reply } from '../api.js';
import { NotJson } from './requests.js';

const STATUSES: Partial<Record<ErrorCode, number>> = {
  UNAUTHENTICATED: 401,
  NOT_AUTHORIZED: 403,
  FORBIDDEN: 403,
  NOT_FOUND: 404,
  RATE_LIMITED: 429,
  INTERNAL_SERVER_ERROR: 500,
  UNAVAILABLE: 503,
};

/** PluralKit has no 409: conflicts and passed limits are bad requests too. */
export function statusOf(refusal: Refusal): number {
  if (refusal instanceof NotJson) return 415;
  if (refusal.details.limit === 'bodyBytes') return 413;
  return STATUSES[refusal.code] ?? 400;
}

export const NO_CONTENT: Reply = { status: 204 };

export const ANY_ORIGIN = { 'Access-Control-Allow-Origin': '*' };

export function preflight(status: number, allowedHeaders: string): Reply {
  return {
    status,
    headers: {
      'Access-Control-Allow-Methods': 'GET, HEAD, POST, PUT, PATCH, DELETE, OPTIONS',
      'Access-Control-Allow-Headers': allowedHeaders,
      'Access-Control-Max-Age': 86_400,
    },
  };
}

export function noRoute(
  allowed: readonly Method[],
  failure: (status: number, message: string) => Reply,
): Reply {
  if (allowed.length === 0) return failure(404, 'No such route.');
  return { ...failure(405, 'Method not allowed.'), headers: { Allow: allowed.join(', ') } };
}
