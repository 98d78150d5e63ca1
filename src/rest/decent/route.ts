import type { IncomingMessage } from 'node:http';
import { parseAuthorization } from '../../graph/viewer.js';
import type { Method, Reply, RestRequest, Route } from '../api.js';
import type { Caller, CallerFacts } from '../bridge.js';
import { hasBody, mistyped, readJsonObject, type Body } from './body.js';
import { failure } from './errors.js';

/**
 * What a route asks of the session. "open": nothing. "public": nothing while authorization is off.
 * "optional": the same, but an unknown id is refused. "session" and "admin": as they say.
 */
type Level = 'open' | 'public' | 'optional' | 'session' | 'admin';

export interface Call {
  caller: Caller;
  body: Body;
  request: RestRequest;
  /** The path's ":id", or "" if it has none. */
  id: string;
}

export const DONE: Reply = { json: {} };

function nonEmpty(value: unknown): string | undefined {
  return typeof value === 'string' && value !== '' ? value : undefined;
}

function bearerToken({ headers }: IncomingMessage): string | undefined {
  const credential = parseAuthorization(headers.authorization);
  return credential?.kind === 'bearer' ? credential.token : undefined;
}

function sessionIdOf({ raw, query }: RestRequest, body: Body): string | undefined {
  return (
    nonEmpty(body.sessionID) ??
    nonEmpty(query.get('sessionID')) ??
    nonEmpty(raw.headers['x-session-id']) ??
    nonEmpty(bearerToken(raw))
  );
}

/** The graph would refuse too. Checking first gives Decent's errors, in Decent's order. */
function checkLevel(level: Level, { standing, userId, isAdmin }: CallerFacts, body: Body): void {
  if (level === 'open') return;
  if (typeof (body.sessionID ?? '') !== 'string') throw mistyped('sessionID', 'a string');
  switch (standing) {
    case 'badCredential':
      throw failure('INVALID_SESSION_ID', 'The session is unknown, expired or logged out.');
    case 'needsCredential':
      throw failure('AUTHORIZATION_ERROR', 'This server needs the session of an authorized user.');
    case 'unauthorized':
      throw failure('AUTHORIZATION_ERROR', 'An admin has yet to authorize this account.');
  }
  if (level === 'public' || level === 'optional') return;
  if (userId === null) {
    throw failure('INCOMPLETE_PARAMETERS', 'This needs a session.', {
      status: 401,
      missing: 'sessionID',
    });
  }
  if (level === 'admin' && !isAdmin) throw failure('MUST_BE_ADMIN', 'Only an admin may do this.');
}

export async function admit(request: RestRequest, level: Level, body: Body = {}): Promise<Caller> {
  const token = sessionIdOf(request, body);
  const optional = level === 'open' || level === 'public';
  const caller = await request.visit(
    token === undefined ? null : { kind: 'bearer', token, optional },
  );
  checkLevel(level, caller.facts, body);
  return caller;
}

/** A route that takes a JSON body, or none. */
export function route(
  method: Method,
  path: string,
  level: Level,
  handle: (call: Call) => Reply | Promise<Reply>,
): Route {
  return {
    method,
    path,
    async handle(request) {
      const body = hasBody(request.raw) ? await readJsonObject(request.raw) : {};
      const caller = await admit(request, level, body);
      return handle({ caller, body, request, id: request.params.id ?? '' });
    },
  };
}
