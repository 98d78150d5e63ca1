import type { OutgoingHttpHeaders } from 'node:http';
import type { Allowance } from '../../../graph/rate-limiter.js';
import { SECOND_MS } from '../../../lib/time.js';
import type { RestRequest } from '../../api.js';

export function scopeOf({ raw, path }: RestRequest): string {
  if (raw.method !== 'GET' && raw.method !== 'HEAD') return 'generic_update';
  return path.startsWith('/messages/') ? 'message' : 'generic_get';
}

/** The reset is in Unix seconds, as PluralKit sends it, though its documentation says milliseconds. */
export function rateHeaders(request: RestRequest, allowance: Allowance): OutgoingHttpHeaders {
  return {
    'X-RateLimit-Limit': allowance.limit,
    'X-RateLimit-Remaining': allowance.remaining,
    'X-RateLimit-Reset': Math.ceil((Date.now() + allowance.resetsInMs) / SECOND_MS),
    'X-RateLimit-Scope': scopeOf(request),
  };
}
