import { beforeAll, describe, expect, test } from 'vitest';
import { setProperty } from '../../src/community/operator.js';
import { createUser } from '../../src/community/registration.js';
import type { Client } from '../support/client.js';
import { PASSWORD, uniqueName, useServer } from '../support/server.js';
import { byApiToken, mark, read, systemEvents, upTo } from '../systems/helpers.js';
import { credentialOf, VIEWER_EVENTS } from './helpers.js';
import { fieldsOf, leadsOn, selectionOf } from './schema-walk.js';

const server = useServer();
const clients: Record<string, Client> = {};

const OPEN: Record<string, string[]> = {
  Query: ['exportSystem', 'server', 'upload', 'usernameAvailable', 'viewer'],
  Mutation: ['deleteAccount', 'login', 'logout', 'register'],
  Subscription: ['viewerEvents'],
};

const authorize = (user: Client, authorized = true) =>
  server.admin.mutate('updateUser', { id: user.id, authorized });

async function authorizedSystem() {
  const owner = await server.user();
  await authorize(owner);
  const { system, token } = await owner.mutate('createSystem', {}, 'system { id } token');
  return { id: system.id as string, owner, byToken: owner.with(token) };
}

beforeAll(async () => {
  // An admin with a system, so that only the authorization is missing.
  const { owner, byToken } = await server.system();
  await server.admin.mutate('updateUser', { id: owner.id, isAdmin: true });
  Object.assign(clients, {
    'no credential': server.anonymous,
    'a wrong credential': owner.with('wrong'),
    'an unauthorized session': owner,
    'an unauthorized API token': await byApiToken(owner),
    'an unauthorized system token': byToken,
  });
  await setProperty(server.services, 'requireAuthorization', true);
});

describe.each([
  ['no credential', { code: 'UNAUTHENTICATED', reason: 'NO_CREDENTIAL' }],
  ['a wrong credential', { code: 'UNAUTHENTICATED', reason: 'BAD_CREDENTIAL' }],
  ['an unauthorized session', { code: 'NOT_AUTHORIZED' }],
  ['an unauthorized API token', { code: 'NOT_AUTHORIZED' }],
  ['an unauthorized system token', { code: 'NOT_AUTHORIZED' }],
])('on a closed server, with %s', (name, extensions) => {
  const closedFields = (root: string) =>
    fieldsOf(root).filter((field) => !OPEN[root].includes(field.name));

  test('each root field but the open ones refuses', async () => {
    const client = clients[name];
    for (const field of closedFields('Query')) {
      expect((await client.graphql(`{ ${selectionOf(field)} }`)).errors, field.name).toMatchObject([
        { extensions },
      ]);
    }
    const mutations = closedFields('Mutation');
    const { errors } = await client.graphql(`mutation { ${mutations.map(selectionOf).join(' ')} }`);
    expect(errors).toMatchObject(mutations.map((field) => ({ path: [field.name], extensions })));
    for (const field of closedFields('Subscription')) {
      const events = await client.subscribe(`subscription { ${selectionOf(field)} }`);
      expect(await events.ended, field.name).toMatchObject([{ extensions }]);
    }
  });

  test("the open fields lead to nothing but the server's and the viewer's own details", async () => {
    const client = clients[name];
    const onward = (type: string) => fieldsOf(type).filter(leadsOn).map(selectionOf).join(' ');
    const reached = (object: object | null | undefined) =>
      Object.entries(object ?? {}).flatMap(([field, value]) => (value === null ? [] : field));

    expect(reached((await client.data(`{ server { ${onward('Server')} } }`)).server)).toEqual([]);
    const { data } = await client.graphql(
      `{ viewer { ${onward('Viewer')} } self: viewer { user { ${onward('User')} } } }`,
    );
    expect(reached(data?.self.user)).toEqual([]);
    expect(reached(data?.viewer)).toEqual(
      { 'an unauthorized session': ['session', 'user'], 'an unauthorized API token': ['user'] }[
        name
      ] ?? [],
    );

    const { username } = clients['an unauthorized session'];
    for (const [mutation, input] of Object.entries({
      register: { username: uniqueName() },
      login: { username },
    })) {
      const { user } = await client.mutate(
        mutation,
        { ...input, password: PASSWORD },
        `user { ${onward('User')} }`,
      );
      expect(reached(user)).toEqual([]);
    }
  });
});

test('an upload leads nowhere, and the open mutations return no object but a user', () => {
  expect(fieldsOf('Upload').filter(leadsOn)).toEqual([]);
  const types = OPEN.Mutation.flatMap((name) =>
    fieldsOf(`${name[0].toUpperCase()}${name.slice(1)}Payload`),
  ).filter(leadsOn);
  expect(new Set(types.map(({ type }) => String(type)))).toEqual(new Set(['User!']));
});

test('authorizing lets a user and their system token in, and withdrawing it shuts both out', async () => {
  const { id, owner, byToken } = await authorizedSystem();
  const inboxes = await Promise.all(
    [owner, byToken].map((client) => client.subscribe(systemEvents(), { id })),
  );
  const cursor = await mark(byToken);
  for (const events of inboxes) await upTo(cursor, events);
  expect(await read(byToken, 'system', id, 'viewerIsOwner')).toEqual({ viewerIsOwner: true });

  await authorize(owner, false);
  for (const events of inboxes)
    expect(await events.ended).toMatchObject([{ extensions: { code: 'NOT_AUTHORIZED' } }]);
  for (const client of [owner, byToken])
    expect(await client.refused('updateSystem', {})).toMatchObject({ code: 'NOT_AUTHORIZED' });
  await owner.mutate('logout');
  expect(await credentialOf(owner)).toBe('BAD_CREDENTIAL');
});

test('viewerEvents stays quiet for whoever is not let in', async () => {
  const after = await server.admin.cursor();
  const subscribers = [
    server.admin,
    clients['no credential'],
    clients['an unauthorized session'],
    clients['an unauthorized system token'],
  ];
  const inboxes = await Promise.all(
    subscribers.map((client) => client.subscribe(VIEWER_EVENTS, { after })),
  );
  await authorizedSystem();
  await server.admin.mutate('sendMessage', { channelId: await server.channel(), text: 'hi' });
  await server.admin.mutate('updateServer', { name: 'Closed' });

  const [admitted, ...others] = await Promise.all(
    inboxes.map(async (events) =>
      (await events.until((event) => event.__typename === 'ServerUpdated')).map(
        (event) => event.__typename,
      ),
    ),
  );
  expect(admitted).toEqual(
    expect.arrayContaining(['UserAdded', 'ChannelCreated', 'MessageCreated']),
  );
  expect(others).toEqual(Array(3).fill(['ServerUpdated']));
});

test('a user is listed and announced once authorized; until then only admins list them', async () => {
  const { owner: member } = await authorizedSystem();
  const events = await member.subscribe(VIEWER_EVENTS);
  const waiting = await server.user();
  const listed = async (client: Client, args: string) =>
    (await client.data(`{ users(${args}) { nodes { id } } }`)).users.nodes.some(
      ({ id }: any) => id === waiting.id,
    );
  expect([await listed(member, 'first: 99'), await listed(server.admin, 'waiting: true')]).toEqual([
    false,
    true,
  ]);
  expect((await member.graphql('{ users(waiting: true) { nodes { id } } }')).errors).toMatchObject([
    { extensions: { reason: 'MUST_BE_ADMIN' } },
  ]);

  const byOperator = await createUser(
    server.services,
    { username: uniqueName(), password: PASSWORD },
    { authorized: true },
  );
  await authorize(waiting);
  const added = (await events.until((event) => event.user?.id === waiting.id)).filter(
    (event) => event.user,
  );
  expect(added.map(({ user }) => user.id)).toEqual([byOperator.id, waiting.id]);
  expect(await listed(member, 'first: 99')).toBe(true);
});
