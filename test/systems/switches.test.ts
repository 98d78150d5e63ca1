import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { useServer } from '../support/server.js';
import { addMember, addSwitch, read } from './helpers.js';

const server = useServer();

async function setUp() {
  const { id, byToken: owner } = await server.system();
  const [a, b] = [await addMember(owner, 'a'), await addMember(owner, 'b')];
  const get = (selection: string) => read(owner, 'system', id, selection);
  const fronters = async () =>
    (await get('fronters { name }')).fronters.map(({ name }: any) => name).join('');
  const history = async (args = 'first: 100') =>
    (await get(`switches(${args}) { nodes { id timestamp } pageInfo { endCursor hasNextPage } }`))
      .switches;
  return { id, owner, a, b, get, fronters, history };
}

describe('logging a switch', () => {
  test('sets the fronters in the order given, and an empty one clears them', async () => {
    const { owner, a, b, get, fronters } = await setUp();
    expect(await get('latestSwitch { id } fronters { id }')).toEqual({
      latestSwitch: null,
      fronters: [],
    });
    for (const [memberIds, names] of [
      [[], ''],
      [[b, a], 'ba'],
      [[a, b], 'ab'],
      [[], ''],
    ] as [string[], string][]) {
      const id = await addSwitch(owner, memberIds);
      expect(await fronters()).toBe(names);
      expect(await get('latestSwitch { id }')).toEqual({ latestSwitch: { id } });
    }
  });

  test('refuses the same fronters, a repeated or unknown member, and a used time', async () => {
    const { owner, a, b, history } = await setUp();
    const { uuid } = await read(owner, 'member', b, 'uuid');
    await addSwitch(owner, [a], '2020-01-01T00:00:00Z');
    const faults: [object, object][] = [
      [{ memberIds: [a] }, { reason: 'SAME_FRONTERS' }],
      [{ memberIds: [b, b] }, { reason: 'REPEATED_MEMBER' }],
      [{ memberIds: [b, uuid] }, { reason: 'REPEATED_MEMBER' }],
      [{ memberIds: [b, 'none'] }, { code: 'NOT_FOUND', field: ['input', 'memberIds', 1] }],
      [{ memberIds: [b], timestamp: '2020-01-01T01:00+01:00' }, { reason: 'TIME_TAKEN' }],
      [
        { memberIds: [b], timestamp: 'yesterday' },
        { code: 'BAD_USER_INPUT', field: ['input', 'timestamp'] },
      ],
      [
        { memberIds: Array.from({ length: 151 }, (_, index) => `${index}`) },
        { limit: 'membersPerSwitch' },
      ],
    ];
    for (const [input, refusal] of faults)
      expect(await owner.refused('logSwitch', input)).toMatchObject(refusal);
    expect((await history()).nodes).toHaveLength(1);
  });

  test('leaves the fronters alone when it is backdated, and may then repeat them', async () => {
    const { owner, a, b, fronters } = await setUp();
    await addSwitch(owner, [a]);
    await addSwitch(owner, [a], '2020-01-01T00:00Z');
    await addSwitch(owner, [b], '2021-01-01T00:00Z');
    expect(await fronters()).toBe('a');
  });

  test('follows one from a client whose clock runs fast', async () => {
    const { owner, a, b, fronters } = await setUp();
    await addSwitch(owner, [a], new Date(Date.now() + 120_000).toISOString());
    await addSwitch(owner, [b]);
    expect(await fronters()).toBe('b');
  });
});

test('times are kept, ordered and compared to the microsecond', async () => {
  const { owner, history } = await setUp();
  const times = [
    '9999-12-31T23:59:59.999999Z',
    '2020-01-01T00:00:00.000002Z',
    '2020-01-01T00:00:00.000001Z',
    '2020-01-01T00:00:00.000Z',
    '1969-12-31T23:59:59.999999Z',
    '0001-01-01T00:00:00.000001Z',
  ];
  for (const time of times) await addSwitch(owner, [], time);
  const listed = async (args?: string) =>
    (await history(args)).nodes.map(({ timestamp }: any) => timestamp);
  expect(await listed()).toEqual(times);
  for (const index of [1, 4]) {
    const { pageInfo } = await history(`first: ${index + 1}`);
    expect(await listed(`after: "${pageInfo.endCursor}"`)).toEqual(times.slice(index + 1));
    expect(await listed(`earlierThan: "${times[index]}"`)).toEqual(times.slice(index + 1));
  }
});

test("history pages through every switch, also when a cursor's switch is deleted", async () => {
  const { id, owner, history } = await setUp();
  await server.sql(
    `INSERT INTO "Switch" ("id", "systemId", "timestamp", "memberIds") SELECT gen_random_uuid(), $1, n, '{}' FROM generate_series(1, 130) n`,
    [id],
  );
  for (const size of [25, 26, 100]) {
    expect(await history(`first: ${size}`)).toMatchObject({
      nodes: { length: size },
      pageInfo: { hasNextPage: true },
    });
  }
  const one = await history();
  await owner.mutate('deleteSwitch', { id: one.nodes.at(-1).id });
  const two = await history(`first: 30, after: "${one.pageInfo.endCursor}"`);
  expect(two.pageInfo.hasNextPage).toBe(false);
  expect(new Set([...one.nodes, ...two.nodes].map((node) => node.id)).size).toBe(130);
});

test('editing, moving and deleting switches moves the front along', async () => {
  const { owner, a, b, fronters } = await setUp();
  const older = await addSwitch(owner, [a], '2020-01-01T00:00Z');
  const newer = await addSwitch(owner, [b], '2021-01-01T00:00Z');
  await owner.mutate('updateSwitch', { id: newer, memberIds: [b, a] });
  expect(await fronters()).toBe('ba');
  expect(
    await owner.refused('updateSwitch', { id: older, timestamp: '2021-01-01T00:00Z' }),
  ).toMatchObject({ reason: 'TIME_TAKEN' });
  for (const field of ['timestamp', 'memberIds']) {
    expect(await owner.refused('updateSwitch', { id: older, [field]: null })).toMatchObject({
      field: ['input', field],
    });
  }
  await owner.mutate('updateSwitch', { id: older, timestamp: '2022-01-01T00:00Z' });
  expect(await fronters()).toBe('a');
  await owner.mutate('deleteSwitch', { id: older });
  expect(await fronters()).toBe('ba');
  await owner.mutate('deleteSwitch', { id: newer });
  expect(await fronters()).toBe('');
});

describe('front time', () => {
  const at = (second: number) => new Date(Date.UTC(2020, 0, 1, 0, 0, second)).toISOString();

  test('equals a count of who fronts in each second of the period', async () => {
    const { owner, a, b, id } = await setUp();
    const switches: [number, string[]][] = [
      [10, [a]],
      [13, [a, b]],
      [20, []],
      [24, [b]],
      [25, [b, a]],
      [31, [a]],
    ];
    for (const [second, memberIds] of switches) await addSwitch(owner, memberIds, at(second));
    const query = `query ($id: ID!, $from: DateTime!, $to: DateTime) {
      system(id: $id) { frontTime(from: $from, to: $to) { member { id } seconds } }
    }`;
    const periods = fc.asyncProperty(fc.nat(35), fc.nat(30), async (from, length) => {
      const counted: Record<string, number> = {};
      for (let second = from; second < from + length; second++) {
        for (const member of switches.findLast(([start]) => start <= second)?.[1] ?? [])
          counted[member] = (counted[member] ?? 0) + 1;
      }
      const { frontTime } = (await owner.data(query, { id, from: at(from), to: at(from + length) }))
        .system;
      expect(
        Object.fromEntries(frontTime.map(({ member, seconds }: any) => [member.id, seconds])),
      ).toEqual(counted);
      expect(frontTime.map(({ seconds }: any) => seconds)).toEqual(
        Object.values(counted).sort((x, y) => y - x),
      );
    });
    await fc.assert(periods, {
      seed: 1,
      numRuns: 40,
      examples: [
        [13, 7],
        [0, 10],
        [20, 4],
      ],
    });
  });

  test('counts microseconds, counts no future, and refuses a reversed period', async () => {
    const { id, owner, a, b, get } = await setUp();
    await addSwitch(owner, [a], '2020-01-01T00:00:00.000001Z');
    await addSwitch(owner, [], '2020-01-01T00:00:00.000004Z');
    await addSwitch(owner, [b], '9000-01-01T00:00Z');
    expect(
      await get(`frontTime(from: "${at(0)}", to: "9999-01-01T00:00Z") { member { id } seconds }`),
    ).toEqual({
      frontTime: [{ member: { id: a }, seconds: 0.000003 }],
    });
    const { errors } = await owner.graphql(
      `{ system(id: "${id}") { frontTime(from: "${at(1)}", to: "${at(0)}") { seconds } } }`,
    );
    expect(errors).toMatchObject([{ extensions: { field: ['to'] } }]);
  });
});
