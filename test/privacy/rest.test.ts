import { describe, expect, test } from 'vitest';
import { useServer } from '../support/server.js';
import { read } from '../systems/helpers.js';
import { expectedView, FIELD_SETTINGS, MIXES, objectsIn, STATES } from './matrix.js';
import { KEYS, ownersRoutesOf, routesOf, type Route } from './rest-routes.js';
import { closedTo, OWNERS, useWorld, VIEWERS } from './world.js';

const server = useServer();
const world = useWorld(server);

async function expectRoute(version: string, route: Route, viewer: string, hidden: string[]) {
  const { path, shows, refusedBy = '', omittedBy = [] } = route;
  const { status, json, text } = await world.clients[viewer].http('GET', `/${version}${path}`);
  const closed = closedTo(viewer, hidden);
  const where = `${path} for ${viewer}`;
  if (FIELD_SETTINGS.every((name) => closed.includes(name)))
    expect(text, where).not.toMatch(/secret/i);
  if (closed.includes(refusedBy)) {
    // By its id, a switch in a private history looks missing.
    expect(status, where).toBe(path.includes('/switches/') ? 404 : 403);
    expect(text, where).not.toContain(`"${world.ids.Member}"`);
    return;
  }
  expect(status, where).toBe(200);
  const isOmitted = omittedBy.some((name) => closed.includes(name));
  for (const type of shows) {
    const found = objectsIn(json).filter(({ id }) => id === world.ids[type]);
    expect(found, where).toMatchObject(
      isOmitted ? [] : [expectedView(KEYS[version][type], closed)],
    );
  }
}

describe.each(STATES)('while %s is private', (_, hidden) => {
  // Credentials make no difference to which setting hides what, so two do for a mix.
  const viewers = MIXES.includes(hidden)
    ? ['owner by system token', 'stranger by system token']
    : VIEWERS;

  test.each(Object.keys(KEYS))(
    "each route of PluralKit's %s shows each viewer their part",
    async (version) => {
      await world.hide(hidden);
      for (const viewer of viewers) {
        await Promise.all(
          routesOf(world)[version].map((route) => expectRoute(version, route, viewer, hidden)),
        );
      }
    },
  );
});

test("v2 gives the owner's settings to nobody else", async () => {
  await world.hide([]);
  for (const [path, secret] of ownersRoutesOf(world)) {
    for (const viewer of VIEWERS) {
      const { text } = await world.clients[viewer].http('GET', path);
      expect(text.includes(secret), `${path} for ${viewer}`).toBe(OWNERS.includes(viewer));
    }
  }
});

test("v2's groups with members name only the members that the viewer may list", async () => {
  const { uuid } = await read(world.owner, 'member', world.ids.Member, 'uuid');
  for (const hidden of [[], ['Member.visibility'], ['Group.memberList']]) {
    await world.hide(hidden);
    for (const viewer of VIEWERS) {
      const { json } = await world.clients[viewer].http(
        'GET',
        `/v2/systems/${world.ids.System}/groups?with_members=true`,
      );
      const { members } = json.find(({ id }: any) => id === world.ids.Group);
      expect(members.includes(uuid), viewer).toBe(hidden.length === 0 || OWNERS.includes(viewer));
    }
  }
});
