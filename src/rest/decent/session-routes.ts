import { found } from '../../graph/errors.js';
import type { Route } from '../api.js';
import { operation, type Caller } from '../bridge.js';
import { requiredKey, requiredString } from './body.js';
import { failure } from './errors.js';
import { toUser, USER_FIELDS, type UserData } from './objects.js';
import { DONE, route, type Call } from './route.js';

interface SessionData {
  id: string;
  createdAt: string;
}

const ownSessions = operation<{ viewer: { sessions: SessionData[] | null } }>(
  '{ viewer { sessions { id createdAt } } }',
);

const sessionInUse = operation<{ viewer: { session: SessionData | null; user: UserData } }>(
  `query ($home: ID!) { viewer { session { id createdAt } user { ${USER_FIELDS} } } }`,
);

const login = operation<{ login: { token: string } }>(
  'mutation ($input: LoginInput!) { login(input: $input) { token } }',
);

const logout = operation('mutation { logout { __typename } }');

function toSession({ id, createdAt }: SessionData): object {
  return { id, dateCreated: Date.parse(createdAt) };
}

/** Knowing a session's id is all that it takes to act as that session. */
async function visitAsSession({ request, id }: Call): Promise<Caller> {
  const caller = await request.visit({ kind: 'bearer', token: id });
  return found(caller.facts.kind === 'session' ? caller : null, 'Session');
}

export const sessionRoutes: Route[] = [
  route('GET', '/sessions', 'session', async ({ caller }) => {
    const { sessions } = (await caller.run(ownSessions)).viewer;
    if (!sessions) throw failure('AUTHORIZATION_ERROR', 'This needs a login, not an API token.');
    return { json: { sessions: sessions.map(toSession) } };
  }),

  route('POST', '/sessions', 'open', async ({ caller, body }) => {
    const username = requiredKey(body, 'username');
    const password = requiredString(body, 'password');
    const { token } = (await caller.run(login, { input: { username, password } })).login;
    return { json: { sessionID: token } };
  }),

  route('GET', '/sessions/:id', 'open', async (call) => {
    const caller = await visitAsSession(call);
    const { viewer } = await caller.run(sessionInUse, { home: caller.facts.homeGuildId });
    const session = toSession(found(viewer.session, 'Session'));
    return { json: { session, user: toUser(viewer.user) } };
  }),

  route('DELETE', '/sessions/:id', 'open', async (call) => {
    const caller = await visitAsSession(call);
    await caller.run(logout);
    return DONE;
  }),
];
