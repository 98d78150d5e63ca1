import { beforeAll, expect, test } from 'vitest';
import { useServer } from '../support/server.js';
import { addGroup, addSwitch } from './helpers.js';
import { seed } from './seed.js';

const server = useServer();

async function systemOfSize(size: number) {
  const { id, owner } = await server.system();
  const memberIds = await seed(server, 'Member', id, size);
  const groupIds = await seed(server, 'Group', id, size);
  await server.sql(
    'INSERT INTO "GroupMember" ("groupId", "memberId") SELECT * FROM unnest($1::text[], $2::text[])',
    [groupIds, memberIds],
  );
  await server.sql(
    `INSERT INTO "Switch" ("id", "systemId", "timestamp", "memberIds")
     SELECT gen_random_uuid(), $1, n, ARRAY[id] FROM unnest($2::text[]) WITH ORDINALITY AS member(id, n)`,
    [id, memberIds],
  );
  await addSwitch(owner, memberIds);
  return { id, owner, memberIds, size };
}

type Sized = Awaited<ReturnType<typeof systemOfSize>>;
let small: Sized;
let large: Sized;
beforeAll(async () => void ([small, large] = [await systemOfSize(2), await systemOfSize(40)]));

/** Background jobs send statements too, so the least of a few runs counts. */
async function coldStatements(action: () => Promise<unknown>) {
  const { db, store } = server.services;
  const counts = [];
  for (let run = 0; run < 5; run++) {
    store.onGap();
    const before = db.statementCount;
    await action();
    counts.push(db.statementCount - before);
  }
  return Math.min(...counts);
}

const NESTED = `query ($id: ID!, $guildId: ID!) {
  system(id: $id) {
    accounts { username system { name } }
    fronters { name system { name } }
    members(first: 40) {
      nodes {
        messageCount lastMessageAt
        guildSettings(guildId: $guildId) { displayName }
        groups(first: 2) { nodes { name members(first: 2) { nodes { name } } } }
        system { latestSwitch { id } }
      }
    }
    switches(first: 40) { nodes { members { name } system { name } } }
    frontTime(from: "1970-01-01T00:00Z") { member { name } }
  }
}`;

test("a nested query's statements do not grow with the members, groups and switches", async () => {
  const cost = ({ id, owner, size }: Sized) =>
    coldStatements(async () => {
      const { system } = await owner.data(NESTED, { id, guildId: server.homeGuildId });
      expect(system.members.nodes).toHaveLength(size);
      expect(system.members.nodes.at(-1).groups.nodes[0].members.nodes).toHaveLength(1);
    });
  const base = await cost(small);
  expect(base).toBeGreaterThan(5);
  expect(await cost(large)).toBe(base);
});

test("a nested query's statements do not grow with the systems", async () => {
  const query =
    '{ users { nodes { online system { fronters { name } members { totalCount } groups { totalCount } switches { nodes { id } } } } } }';
  const cost = () => coldStatements(() => server.anonymous.data(query));
  const base = await cost();
  for (let count = 0; count < 6; count++) await server.system();
  expect(await cost()).toBe(base);
});

test("a group change's statements do not grow with the members it names", async () => {
  async function cost({ owner, memberIds }: Sized) {
    const groupId = await addGroup(owner, 'All');
    return coldStatements(() =>
      owner.mutate('changeGroupMembers', { groupId, change: 'REMOVE', memberIds }),
    );
  }
  expect(await cost(large)).toBe(await cost(small));
});
