import { describe, expect, test } from 'vitest';
import { PASSWORD, useServer } from '../support/server.js';
import {
  expectedView,
  FIELD_SETTINGS,
  fragment,
  MATRIX,
  SETTINGS,
  sightings,
  STATES,
} from './matrix.js';
import { nest, PATHS, queryFor, variablesOf } from './paths.js';
import { closedTo, outsideId, OWNERS, useWorld, VIEWERS } from './world.js';

const server = useServer();
const world = useWorld(server);

async function expectAllPaths(viewer: string, type: string, hidden: string[], query: string) {
  const data = await world.clients[viewer].data(query, variablesOf(world));
  const closed = closedTo(viewer, hidden);
  const view = expectedView(MATRIX[type], closed);
  PATHS[type].forEach(({ through, closedBy = [], only = VIEWERS }, index) => {
    const isOpen = only.includes(viewer) && !closedBy.some((name) => closed.includes(name));
    const seen = sightings(data[`path${index}`], type, world.ids[type]);
    expect(seen, `${viewer} through ${through}`).toEqual(isOpen ? [view] : []);
  });
}

test.each(STATES)(
  'while %s is private, each path shows each viewer their part',
  async (_, hidden) => {
    await world.hide(hidden);
    for (const viewer of VIEWERS) {
      await Promise.all(
        Object.keys(PATHS).map((type) => expectAllPaths(viewer, type, hidden, queryFor(type))),
      );
    }
  },
);

test.each(Object.keys(PATHS))(
  'a query for a %s hides the same before and after it is compiled',
  async (type) => {
    await world.hide(FIELD_SETTINGS);
    const orders = [
      ['owner', 'anonymous', 'owner', ...VIEWERS],
      ['admin', 'stranger by system token', 'stranger', ...VIEWERS],
    ];
    for (const [index, viewers] of orders.entries()) {
      const query = queryFor(type, `Fresh${index}`);
      for (const [runs, viewer] of viewers.entries()) {
        expect((server.graph.prepare(query) as any).compiled !== undefined).toBe(runs >= 3);
        await expectAllPaths(viewer, type, FIELD_SETTINGS, query);
      }
    }
  },
);

test('a query that reads a snapshot for its cursor hides the same', async () => {
  await world.hide(FIELD_SETTINGS);
  for (const type of Object.keys(PATHS)) {
    const query = queryFor(type).replace('path0:', 'cursor path0:');
    for (const viewer of ['owner', 'anonymous', 'stranger']) {
      await expectAllPaths(viewer, type, FIELD_SETTINGS, query);
    }
  }
});

describe.each([
  ['public', []],
  ['private', SETTINGS],
])("a mutation's payload, while everything is %s", (_, hidden: string[]) => {
  async function payload(
    viewer: string,
    name: string,
    input: object,
    through: string,
    type: string,
  ) {
    await world.hide(hidden);
    const inputType = `${name[0].toUpperCase()}${name.slice(1)}Input`;
    const body = nest(`${name}(input: $input) > ${through}`, '...Cells');
    const mutation = `mutation ($input: ${inputType}!) { ${body} } ${fragment(type)}`;
    const data = await world.clients[viewer].data(mutation, { input });
    return sightings(data, type, world.ids[type]);
  }
  const viewOf = (viewer: string, type: string) => [
    expectedView(MATRIX[type], closedTo(viewer, hidden)),
  ];

  test.each(OWNERS)('shows all to the %s', async (viewer) => {
    for (const [type, id] of Object.entries(world.ids)) {
      const input = type === 'System' ? {} : { id };
      expect(await payload(viewer, `update${type}`, input, type.toLowerCase(), type)).toEqual(
        viewOf(viewer, type),
      );
    }
  });

  test('treats the admin who enters outside data as a stranger', async () => {
    const link = { systemId: world.ids.System, accountId: world.accountId };
    expect(await payload('admin', 'linkExternalAccount', link, 'system', 'System')).toEqual(
      viewOf('admin', 'System'),
    );
    const message = { id: outsideId(), senderId: '1', channelId: '2', memberId: world.ids.Member };
    expect(
      await payload('admin', 'recordExternalMessage', message, 'proxiedMessage > member', 'Member'),
    ).toEqual(viewOf('admin', 'Member'));
  });

  test('treats whoever replies to a member as a stranger', async () => {
    const reply = { channelId: world.channelId, text: 'hi', replyToId: world.messageId };
    expect(
      await payload('stranger', 'sendMessage', reply, 'message > replyTo > proxiedAs', 'Member'),
    ).toEqual(viewOf('stranger', 'Member'));
  });

  test("shows a login the owner's view", async () => {
    const login = { username: world.owner.username, password: PASSWORD };
    expect(await payload('anonymous', 'login', login, 'user > system', 'System')).toEqual(
      viewOf('owner', 'System'),
    );
  });

  test('treats an account that has just left the system as a stranger', async () => {
    const leaver = (world.clients.leaver = await server.user());
    await world.owner.mutate('createSystemInvitation', { username: leaver.username });
    await leaver.mutate('acceptSystemInvitation', { systemId: world.ids.System });
    expect(
      await payload('leaver', 'unlinkAccount', { userId: leaver.id }, 'system', 'System'),
    ).toEqual(viewOf('stranger', 'System'));

    // Leaving replaced the token and withdrew the invitation.
    const { token } = await world.owner.mutate('rotateSystemToken', undefined, 'token');
    world.clients['owner by system token'] = world.owner.with(token);
    await world.owner.mutate('createSystemInvitation', {
      username: world.clients.stranger.username,
    });
  });
});
