import { found } from '../../graph/errors.js';
import { isRecord } from '../../lib/collections.js';
import type { Route } from '../api.js';
import { operation, type Caller } from '../bridge.js';
import { mistyped, requiredKey, requiredString, type Body } from './body.js';
import { PAGE_ARGUMENTS, PAGE_INFO, wholeList, type PageData } from './lookups.js';
import { toUser, USER_FIELDS, type UserData } from './objects.js';
import { DONE, route } from './route.js';

const usersPage = operation<{ page: PageData<UserData> }>(`
  query ($home: ID!, $after: String, $waiting: Boolean) {
    page: users(${PAGE_ARGUMENTS}, waiting: $waiting) { nodes { ${USER_FIELDS} } ${PAGE_INFO} }
  }`);

const userById = operation<{ user: UserData | null }>(
  `query ($home: ID!, $id: ID!) { user(id: $id) { ${USER_FIELDS} } }`,
);

const usernameAvailable = operation<{ available: boolean }>(
  'query ($username: String!) { available: usernameAvailable(username: $username) }',
);

const register = operation<{ register: { user: UserData } }>(`
  mutation ($home: ID!, $input: RegisterInput!) {
    register(input: $input) { user { ${USER_FIELDS} } }
  }`);

const updateUser = operation(
  'mutation ($input: UpdateUserInput!) { updateUser(input: $input) { __typename } }',
);

async function listUsers(caller: Caller, waiting: boolean): Promise<object[]> {
  const home = caller.facts.homeGuildId;
  const users = await wholeList((after) => caller.run(usersPage, { home, after, waiting }));
  return users.map(toUser);
}

function toPasswordChange(value: unknown): object {
  if (isRecord(value) && typeof value.old === 'string' && typeof value.new === 'string')
    return { old: value.old, new: value.new };
  throw mistyped('password', 'an object with the strings old and new');
}

function toUserPatch(body: Body): Record<string, unknown> {
  const { password, permissionLevel, authorized } = body;
  const patch: Record<string, unknown> = {};
  if (password !== undefined) patch.password = toPasswordChange(password);
  for (const name of ['email', 'flair'].filter((key) => key in body)) {
    if (typeof (body[name] ?? '') !== 'string') throw mistyped(name, 'a string or null');
    patch[name] = body[name];
  }
  if (permissionLevel !== undefined) {
    if (permissionLevel !== 'admin' && permissionLevel !== 'member')
      throw mistyped('permissionLevel', '"admin" or "member"');
    patch.isAdmin = permissionLevel === 'admin';
  }
  if (authorized !== undefined) {
    if (typeof authorized !== 'boolean') throw mistyped('authorized', 'true or false');
    patch.authorized = authorized;
  }
  return patch;
}

export const userRoutes: Route[] = [
  route('GET', '/users', 'public', async ({ caller }) => {
    const [users, unauthorizedUsers] = await Promise.all([
      listUsers(caller, false),
      caller.facts.isAdmin ? listUsers(caller, true) : undefined,
    ]);
    return { json: { users, unauthorizedUsers } };
  }),

  route('POST', '/users', 'open', async ({ caller, body }) => {
    const username = requiredKey(body, 'username');
    const password = requiredString(body, 'password');
    const variables = { home: caller.facts.homeGuildId, input: { username, password } };
    const { user } = (await caller.run(register, variables)).register;
    // The own view, although nobody is signed in as the new user yet.
    return { status: 201, json: { user: toUser({ ...user, isViewer: true }) } };
  }),

  route('GET', '/users/:id', 'optional', async ({ caller, id }) => {
    const { user } = await caller.run(userById, { home: caller.facts.homeGuildId, id });
    return { json: { user: toUser(found(user, 'User')) } };
  }),

  route('PATCH', '/users/:id', 'session', async ({ caller, body, id }) => {
    await caller.run(updateUser, { input: { ...toUserPatch(body), id } });
    return DONE;
  }),

  route('GET', '/username-available/:username', 'open', async ({ caller, request }) => ({
    json: await caller.run(usernameAvailable, request.params),
  })),
];
