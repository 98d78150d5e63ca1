import fc from 'fast-check';
import { expect, test } from 'vitest';
import { formatTime } from '../../src/lib/time.js';
import { GROUP_SETTINGS, MEMBER_SETTINGS, SYSTEM_SETTINGS } from '../../src/systems/privacy.js';
import type { Client } from '../support/client.js';
import { useServer } from '../support/server.js';
import { exported, exportText, idNumber, importFile } from './helpers.js';

const [source, target] = [useServer(), useServer()];

const DELETE_SYSTEM = 'mutation { deleteSystem { __typename } }';

const text = fc.oneof(
  fc.string({ unit: 'binary', maxLength: 20 }).map((value) => value.replaceAll('\0', '')),
  fc.constantFrom('"accounts":[1]', '\\', ' padded ', 'a\r\nb', '{"', 'null', '2020-01-01'),
);
const name = fc.oneof(
  fc.constant('Sam'),
  text.filter((value) => value.trim() !== ''),
);
const url = fc.constantFrom('http://img.example.com/a.png', 'https://img.example.com/ü?a=1 ');
const time = fc.bigInt(-(10n ** 15n), 2n * 10n ** 15n).map(formatTime);
const flag = fc.boolean();

function some<Shape extends Record<string, fc.Arbitrary<unknown>>>(shape: Shape) {
  return fc.record(shape, { requiredKeys: 'name' in shape ? ['name'] : [] } as any);
}

function profile(settings: readonly string[]) {
  const level = fc.constantFrom('PUBLIC', 'PRIVATE');
  return {
    name,
    description: text,
    color: fc.constantFrom('00ff7A', '000000'),
    bannerUrl: url,
    privacy: some(Object.fromEntries(settings.map((setting) => [setting, level]))),
  };
}

const picks = fc.uniqueArray(fc.nat(4), { maxLength: 4 });
const systems = fc.record({
  system: some({
    ...profile(SYSTEM_SETTINGS),
    tag: text,
    pronouns: text,
    avatarUrl: url,
    settings: some({
      timeZone: text,
      pingsEnabled: flag,
      caseSensitiveProxyTags: flag,
      showPrivateInfo: flag,
      latchTimeout: fc.nat(),
      idListPadding: fc.constantFrom('OFF', 'LEFT', 'RIGHT'),
      proxySwitch: fc.constantFrom('OFF', 'NEW', 'ADD'),
      nameFormat: text,
      descriptionTemplates: fc.array(text, { maxLength: 3 }),
    }),
  }),
  members: fc.array(
    some({
      ...profile(MEMBER_SETTINGS),
      displayName: text,
      pronouns: text,
      birthday: fc.constantFrom('0001-01-02', '0004-02-29', '1999-12-31'),
      avatarUrl: url,
      proxyAvatarUrl: url,
      proxyTags: fc.array(some({ prefix: text, suffix: text }), { maxLength: 3 }),
      keepProxy: flag,
      tts: flag,
      autoproxyEnabled: flag,
    }),
    { maxLength: 5 },
  ),
  groups: fc.array(
    fc.tuple(some({ ...profile(GROUP_SETTINGS), displayName: text, iconUrl: url }), picks),
    { maxLength: 2 },
  ),
  switches: fc.uniqueArray(fc.tuple(time, picks), { maxLength: 4, selector: ([at]) => at }),
  account: fc.bigInt(2n ** 53n, 2n ** 64n - 1n),
});

/** Builds it through the ordinary mutations, so that the import has no part in the first export. */
async function build(owner: Client, { system, members, groups, switches, account }: any) {
  const { id } = (await owner.mutate('createSystem', system, 'system { id }')).system;
  await owner.mutate('linkExternalAccount', { systemId: id, accountId: String(account) });
  const ids: string[] = [];
  for (const member of members) {
    ids.push((await owner.mutate('createMember', member, 'member { id }')).member.id);
  }
  const idsAt = (indexes: number[]) => indexes.flatMap((index) => ids[index] ?? []);
  for (const [fields, indexes] of groups) {
    const { group } = await owner.mutate('createGroup', fields, 'group { id }');
    const change = { groupId: group.id, change: 'ADD', memberIds: idsAt(indexes) };
    await owner.mutate('changeGroupMembers', change);
  }
  // Newest first: a backdated switch may repeat the members of another.
  for (const [timestamp, indexes] of switches.toSorted().reverse()) {
    await owner.mutate('logSwitch', { timestamp, memberIds: idsAt(indexes) });
  }
}

test('export, import on an empty server, and export again gives the same file', async () => {
  const property = fc.asyncProperty(systems, async (plan) => {
    try {
      await build(source.admin, plan);
      const file = await exportText(source.admin);
      expect(JSON.parse(file).members).toHaveLength(plan.members.length);
      await importFile(target.admin, file);
      expect(await exportText(target.admin)).toBe(file);
    } finally {
      for (const { admin } of [source, target]) await admin.graphql(DELETE_SYSTEM);
    }
  });
  await fc.assert(property, { seed: 7, numRuns: 15, endOnFailure: true });
});

test('a history longer than one statement or page is kept whole', async () => {
  const user = await source.user();
  const members = [0, 1].map((index) => ({ id: idNumber(index), name: 'Sam' }));
  const switches = Array.from({ length: 5000 }, (_, index) => ({
    timestamp: formatTime(1_600_000_000_000_000n - BigInt(index)),
    members: [idNumber(index % 2)],
  }));
  expect((await importFile(user, { members, switches })).switchesCreated).toBe(5000);
  expect((await exported(user)).switches).toEqual(switches);
});
