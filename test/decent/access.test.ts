import { beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { setProperty } from '../../src/community/operator.js';
import type { Client } from '../support/client.js';
import { useServer } from '../support/server.js';
import { call, ok, outcome, summary, withSession } from './helpers.js';

const server = useServer();
let member: Client, waiting: Client;

beforeAll(async () => {
  [member, waiting] = await Promise.all([server.user(), server.user()]);
  await setProperty(server.services, 'requireAuthorization', true);
  await ok(server.admin, `PATCH /users/${member.id}`, { authorized: true });
  await setProperty(server.services, 'requireAuthorization', false);
});

const NOT_FOUND = '404 NOT_FOUND';
const missing = (name: string) => `400 INCOMPLETE_PARAMETERS ${name}`;

/** Each route's level, and what it answers without a body to whoever may use it. */
const ROUTES = [
  ['GET /', 'open', '200'],
  ['GET /settings', 'open', '200'],
  ['POST /settings', 'admin', '200'],
  ['GET /properties', 'open', '200'],
  ['POST /upload-image', 'session', '400 UPLOAD_FAILED'],
  ['GET /emotes', 'public', '200'],
  ['POST /emotes', 'admin', missing('shortcode')],
  ['GET /emotes/x', 'public', NOT_FOUND],
  ['DELETE /emotes/x', 'admin', NOT_FOUND],
  ['GET /sessions', 'session', '200'],
  ['POST /sessions', 'open', missing('username')],
  ['GET /sessions/x', 'open', NOT_FOUND],
  ['DELETE /sessions/x', 'open', NOT_FOUND],
  ['POST /messages', 'session', missing('channelID')],
  ['GET /messages/x', 'public', NOT_FOUND],
  ['PATCH /messages/x', 'session', missing('text')],
  ['DELETE /messages/x', 'session', NOT_FOUND],
  ['GET /channels', 'optional', '200'],
  ['POST /channels', 'admin', missing('name')],
  ['GET /channels/x', 'optional', NOT_FOUND],
  ['PATCH /channels/x', 'admin', missing('name')],
  ['DELETE /channels/x', 'admin', NOT_FOUND],
  ['POST /channels/x/mark-read', 'session', NOT_FOUND],
  ['GET /channels/x/messages', 'public', NOT_FOUND],
  ['GET /channels/x/pins', 'public', NOT_FOUND],
  ['POST /channels/x/pins', 'admin', missing('messageID')],
  ['DELETE /channels/x/pins/x', 'admin', NOT_FOUND],
  ['GET /users', 'public', '200'],
  ['POST /users', 'open', missing('username')],
  ['GET /users/x', 'optional', NOT_FOUND],
  ['PATCH /users/x', 'session', NOT_FOUND],
  ['GET /username-available/x', 'open', '200'],
];

const NO_SESSION = '401 INCOMPLETE_PARAMETERS sessionID';
const INVALID = '401 INVALID_SESSION_ID';
const NO_ADMIN = '403 MUST_BE_ADMIN';
const SHUT_OUT = '403 AUTHORIZATION_ERROR';

type Refusals = Record<string, Record<string, string>>;

const WHILE_OFF: Refusals = {
  optional: { unknown: INVALID },
  session: { nobody: NO_SESSION, unknown: INVALID },
  admin: { nobody: NO_SESSION, unknown: INVALID, waiting: NO_ADMIN, member: NO_ADMIN },
};

const GATE = { nobody: SHUT_OUT, unknown: INVALID, waiting: SHUT_OUT };
const WHILE_ON: Refusals = {
  public: GATE,
  optional: GATE,
  session: GATE,
  admin: { ...GATE, member: NO_ADMIN },
};

describe('every route', () => {
  it.each([
    ['off', WHILE_OFF],
    ['on', WHILE_ON],
  ])('holds each caller to its level while authorization is %s', async (mode, refusals) => {
    await setProperty(server.services, 'requireAuthorization', mode === 'on');
    onTestFinished(() => setProperty(server.services, 'requireAuthorization', false));
    const { anonymous: nobody, admin } = server;
    const callers = { nobody, unknown: withSession(server, 'unknown'), waiting, member, admin };
    for (const [route, level, allowed] of ROUTES) {
      for (const [name, caller] of Object.entries(callers)) {
        const expected = refusals[level]?.[name] ?? allowed;
        expect(await outcome(caller, route), `${route} as ${name}`).toBe(expected);
      }
    }
  });

  it('answers JSON to any origin, also with a trailing slash', async () => {
    for (const [route, , allowed] of ROUTES) {
      const answer = await call(server.admin, route.replace(/\/?$/, '/'));
      expect(summary(answer), route).toBe(allowed);
      expect(answer.headers.get('content-type')).toContain('application/json');
      expect(answer.headers.get('access-control-allow-origin')).toBe('*');
    }
  });
});

describe('the session id', () => {
  const PLACES = ['body', 'query', 'header', 'bearer'];

  async function patchWith(given: Record<string, unknown>) {
    const path = `/api/users/${member.id}?sessionID=${given.query ?? ''}`;
    const headers = {
      'x-session-id': String(given.header ?? ''),
      authorization: `Bearer ${given.bearer ?? ''}`,
    };
    return summary(await server.anonymous.http('PATCH', path, { sessionID: given.body }, headers));
  }

  it.each(PLACES)('in the %s wins over all later places', async (place) => {
    const later = PLACES.slice(PLACES.indexOf(place) + 1);
    const fill = (value: string) => Object.fromEntries(later.map((name) => [name, value]));
    expect(await patchWith({ [place]: member.token, ...fill('wrong') })).toBe('200');
    expect(await patchWith({ [place]: 'wrong', ...fill(member.token) })).toBe(INVALID);
  });

  it('counts as none when empty or null, and must otherwise be a string', async () => {
    expect(await patchWith({ body: '' })).toBe(NO_SESSION);
    expect(await patchWith({ body: null, header: member.token })).toBe('200');
    expect(await patchWith({ body: 7 })).toBe('400 INVALID_PARAMETER_TYPE sessionID');
  });

  it('may come in the body of a DELETE', async () => {
    const body = { sessionID: server.admin.token };
    expect(await outcome(server.anonymous, 'DELETE /channels/x', body)).toBe(NOT_FOUND);
  });

  it('may be an API token, which cannot reach sessions', async () => {
    const { token } = await member.mutate('createApiToken', undefined, 'token');
    expect(await patchWith({ bearer: token })).toBe('200');
    expect(await outcome(withSession(server, token), 'GET /sessions')).toBe(SHUT_OUT);
    expect(await outcome(server.anonymous, `GET /sessions/${token}`)).toBe(NOT_FOUND);
  });

  it('may not be a system token', async () => {
    const { token, byToken } = await server.system();
    expect(summary(await byToken.http('GET', '/api/sessions'))).toBe(NO_SESSION);
    expect(await outcome(withSession(server, token), 'GET /sessions')).toBe(INVALID);
  });
});

describe('the transport', () => {
  it.each(['GET /nothing', 'PUT /users', 'POST /add-message-reaction'])(
    'does not know %s',
    async (route) => expect(await outcome(member, route)).toBe(NOT_FOUND),
  );

  it.each(['{"name":', '[]', 'null', 'name=x'])('refuses the body %s', async (body) => {
    expect(await outcome(server.admin, 'POST /settings', body)).toBe('400 INVALID_PARAMETER_TYPE');
  });

  it('takes a body of 100 KiB and no more', async () => {
    const post = (bytes: number) => outcome(server.admin, 'POST /settings', '{}'.padEnd(bytes));
    expect(await post(102_400)).toBe('200');
    expect(await post(102_401)).toBe('413 INVALID_PARAMETER_TYPE');
  });

  it('answers a preflight without a session', async () => {
    const { status, headers } = await call(server.anonymous, 'OPTIONS /channels/x');
    expect(status).toBe(204);
    expect(headers.get('access-control-allow-origin')).toBe('*');
    expect(headers.get('access-control-allow-headers')).toContain('X-Session-ID, Content-Type');
    expect(headers.get('access-control-allow-methods')).toContain('PATCH, DELETE');
  });
});
