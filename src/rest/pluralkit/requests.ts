// What both versions read from a request in the same way: the caller, the body and the query.
import { forbidden, found, invalidField, Refusal } from '../../graph/errors.js';
import { hasJsonType, parseJsonBody, readBody } from '../../graph/request-body.js';
import { parseAuthorization } from '../../graph/viewer.js';
import { isRecord } from '../../lib/collections.js';
import { limits } from '../../lib/limits.js';
import { parseTime } from '../../lib/time.js';
import type { RestRequest } from '../api.js';
import type { Caller } from '../bridge.js';

export type Body = Record<string, unknown>;

/** Answered with 415, which no error code of the graph stands for. */
export class NotJson extends Refusal {
  constructor() {
    super('BAD_REQUEST', 'The Content-Type must be application/json.');
  }
}

function needsToken(): Refusal {
  return new Refusal('UNAUTHENTICATED', 'This needs the token of a system.');
}

/** A wrong token counts as none. On a closed server, that is refused before any other check. */
export async function visit(request: RestRequest): Promise<Caller> {
  const credential = parseAuthorization(request.raw.headers.authorization);
  const caller = await request.visit(credential && { ...credential, optional: true });
  const { standing } = caller.facts;
  if (standing === 'admitted') return caller;
  if (standing !== 'unauthorized') throw needsToken();
  throw new Refusal('NOT_AUTHORIZED', 'An admin has yet to authorize this account.');
}

export function ownSystemId({ facts }: Caller): string {
  if (facts.systemId === null) throw needsToken();
  return facts.systemId;
}

export async function visitAsOwner(request: RestRequest): Promise<Caller> {
  const caller = await visit(request);
  ownSystemId(caller);
  return caller;
}

/** Both versions report a missing or foreign member or group before they look at the body. */
export function requireOwn<Entry extends { system: { id: string } }>(
  caller: Caller,
  entry: Entry | null,
  subject: 'Member' | 'Group',
): Entry {
  const existing = found(entry, subject);
  if (existing.system.id === caller.facts.systemId) return existing;
  throw forbidden('NOT_YOURS', `${subject} belongs to another system.`, { subject });
}

export async function readJson({ raw }: RestRequest): Promise<unknown> {
  if (!hasJsonType(raw)) throw new NotJson();
  return parseJsonBody(await readBody(raw, limits.bodyBytes));
}

export async function readObject(request: RestRequest): Promise<Body> {
  const body = await readJson(request);
  if (isRecord(body)) return body;
  throw new Refusal('BAD_REQUEST', 'The request body must be a JSON object.');
}

export function badQuery(name: string, rule: string): Refusal {
  return new Refusal('BAD_REQUEST', invalidField([name], rule).message);
}

export function beforeOf({ query }: RestRequest): string | null {
  // The "+" of an offset arrives as a space unless the client has encoded it.
  const before = query.get('before')?.replace(/(:\d\d(?:\.\d+)?) (?=\d\d)/, '$1+');
  if (!before) return null;
  if (parseTime(before) === null) throw badQuery('before', 'must be an ISO 8601 time');
  return before;
}
