// Each race runs across two nodes, so that only the database can decide it.
import { beforeAll, expect, test } from 'vitest';
import type { Client } from '../support/client.js';
import { startTestServer, useServer, type TestServer } from '../support/server.js';
import { addMember, read } from './helpers.js';
import { seed } from './seed.js';

const server = useServer();
let second: TestServer;
beforeAll(async () => {
  second = await startTestServer({ databaseUrl: server.databaseUrl });
  return () => second.close();
});

/** Sends the mutations at once, to the nodes in turn, and returns the refusals. */
async function race(owner: Client, mutations: string[]) {
  const results = await Promise.all(
    mutations.map((mutation, index) =>
      owner.at([server, second][index % 2].url).graphql(`mutation { ${mutation} { __typename } }`),
    ),
  );
  return results.flatMap(({ errors = [] }) => errors.map(({ extensions }: any) => extensions));
}

const logSwitch = (...memberIds: string[]) =>
  `logSwitch(input: { memberIds: ${JSON.stringify(memberIds)} })`;

test('of two equal switches at once, one is logged', async () => {
  const { id, owner } = await server.system();
  const members = await seed(server, 'Member', id, 5);
  for (const member of members) {
    expect(await race(owner, [logSwitch(member), logSwitch(member)])).toMatchObject([
      { reason: 'SAME_FRONTERS' },
    ]);
  }
  const { switches } = await read(owner, 'system', id, 'switches { nodes { members { id } } }');
  expect(switches.nodes.map((node: any) => node.members[0].id)).toEqual(members.toReversed());
});

test('different switches at once are all logged, each at its own time', async () => {
  const { id, owner } = await server.system();
  const members = await seed(server, 'Member', id, 8);
  expect(
    await race(
      owner,
      members.map((member) => logSwitch(member)),
    ),
  ).toEqual([]);
  const { switches } = await read(owner, 'system', id, 'switches { nodes { timestamp } }');
  expect(new Set(switches.nodes.map(({ timestamp }: any) => timestamp)).size).toBe(8);
});

test.each([
  ['Member', 1000, 'membersPerSystem'],
  ['Group', 250, 'groupsPerSystem'],
] as const)(
  'of several that want the last place for a %s, one gets it',
  async (type, max, limit) => {
    const { id, owner } = await server.system();
    await seed(server, type, id, max - 1);
    const refusals = await race(owner, Array(4).fill(`create${type}(input: { name: "Last" })`));
    expect(refusals).toMatchObject(Array(3).fill({ code: 'LIMIT_EXCEEDED', limit, max }));
    expect(
      await server.sql(`SELECT count(*)::int FROM "${type}" WHERE "systemId" = $1`, [id]),
    ).toEqual([{ count: max }]);
  },
);

test('a switch never keeps a member who is deleted at the same time', async () => {
  const { id, owner } = await server.system();
  for (const member of await seed(server, 'Member', id, 4)) {
    const refusals = await race(owner, [
      logSwitch(member),
      `deleteMember(input: { id: "${member}" })`,
    ]);
    expect(refusals.filter(({ code }) => code !== 'NOT_FOUND')).toEqual([]);
  }
  expect(
    await server.sql(`SELECT FROM "Switch" WHERE "systemId" = $1 AND "memberIds" <> '{}'`, [id]),
  ).toEqual([]);
});

test('privacy settings that are changed at once all take effect, on both nodes', async () => {
  const { owner } = await server.system();
  const id = await addMember(owner, 'Apple', {
    description: 'x',
    pronouns: 'x',
    birthday: '2000-01-01',
  });
  const fields = ['description', 'pronouns', 'birthday'];
  const seen = async () =>
    (
      await Promise.all(
        [server, second].map(({ anonymous }) => read(anonymous, 'member', id, fields.join(' '))),
      )
    ).flatMap(Object.values);
  expect(await seen()).not.toContain(null);
  expect(
    await race(
      owner,
      fields.map((field) => `updateMember(input: { id: "${id}", privacy: { ${field}: PRIVATE } })`),
    ),
  ).toEqual([]);
  expect(await seen()).toEqual(Array(6).fill(null));
});
