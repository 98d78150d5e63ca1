import type { IncomingMessage } from 'node:http';
import { declaredLength, parseJsonBody, readBody } from '../../graph/request-body.js';
import { isRecord } from '../../lib/collections.js';
import { toStorable } from '../../lib/text.js';
import type { EarlyReply } from '../api.js';
import { failure } from './errors.js';

const MAX_BODY_BYTES = 100 * 1024;

export type Body = Readonly<Record<string, unknown>>;

export function hasBody(raw: IncomingMessage): boolean {
  return declaredLength(raw) > 0 || 'transfer-encoding' in raw.headers;
}

export async function readJsonObject(raw: IncomingMessage): Promise<Body> {
  const body = parseJsonBody(await readBody(raw, MAX_BODY_BYTES));
  if (body === undefined) return {};
  if (isRecord(body)) return body;
  throw failure('INVALID_PARAMETER_TYPE', 'The request body must be a JSON object.');
}

export function mistyped(name: string, expected: string): EarlyReply {
  return failure('INVALID_PARAMETER_TYPE', `${name} must be ${expected}.`, {
    invalidParameter: name,
  });
}

export function requiredString(body: Body, name: string): string {
  const value = body[name];
  if (typeof value === 'string') return value;
  if (value !== undefined) throw mistyped(name, 'a string');
  throw failure('INCOMPLETE_PARAMETERS', `${name} is missing.`, { missing: name });
}

/** An id or a Name. What cannot be stored becomes U+FFFD, so it is just unknown, or no Name. */
export function requiredKey(body: Body, name: string): string {
  return toStorable(requiredString(body, name));
}
