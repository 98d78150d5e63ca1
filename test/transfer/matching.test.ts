import { randomUUID } from 'node:crypto';
import { expect, test } from 'vitest';
import type { Client } from '../support/client.js';
import { useServer } from '../support/server.js';
import { exported, exportText, idNumber, importFile, sample } from './helpers.js';

const server = useServer();

async function expectNoChangeFrom(user: Client, file: unknown) {
  const before = [await exportText(user), await user.cursor()];
  expect(await importFile(user, file)).toMatchObject({
    systemUpdated: false,
    membersCreated: 0,
    membersUpdated: 0,
    groupsCreated: 0,
    groupsUpdated: 0,
    switchesCreated: 0,
  });
  expect([await exportText(user), await user.cursor()]).toEqual(before);
}

const TWINS = {
  members: [{ name: 'Sam' }, { name: 'Sam' }, { name: 'Sam', pronouns: 'he' }],
  groups: [{ name: 'Us' }, { name: 'Us' }],
};

test.each([
  ['a version 2 file', sample('pluralkit-v2')],
  ['a file from 2019', sample('pluralkit-2019')],
  ['a file from 2021', sample('pluralkit-2021')],
  ['records of one name without ids', TWINS],
  ['tuppers of one name', { tuppers: TWINS.members }],
  [
    'members of one name with ids',
    { members: ['twina', 'twinb'].map((id) => ({ id, name: 'Sam' })) },
  ],
])('importing %s twice changes nothing, whether its ids are free or taken', async (_, file) => {
  for (const user of [await server.user(), (await server.system()).owner]) {
    expect((await importFile(user, file)).membersCreated).toBeGreaterThan(0);
    await expectNoChangeFrom(user, file);
  }
});

test('a match is by UUID, then id, then name, and is overwritten key by key', async () => {
  const user = await server.user();
  const uuid = randomUUID();
  const old = { pronouns: 'old', color: '111111', proxy_tags: [{ prefix: 'a' }, { prefix: 'b' }] };
  await importFile(user, {
    members: [
      { id: 'firsa', name: 'One', ...old },
      { uuid, name: 'Two' },
      { name: 'Three' },
      { name: 'Untouched' },
    ],
  });
  const summary = await importFile(user, {
    members: [
      { name: 'One' },
      { id: 'firsa', name: 'Three?', pronouns: null, proxy_tags: [{ suffix: 'c' }] },
      { id: 'other', uuid, name: 'Deux' },
      { id: 'third', name: 'Three', pronouns: 'new' },
    ],
  });
  expect(summary).toMatchObject({ membersCreated: 1, membersUpdated: 3 });
  expect((await exported(user)).members).toMatchObject([
    { name: 'Three?', pronouns: null, color: '111111', proxy_tags: [{ suffix: 'c' }] },
    { name: 'Deux', uuid },
    { name: 'Three', pronouns: 'new' },
    { name: 'Untouched' },
    { name: 'One' },
  ]);
});

test.each([
  ['the file', 1, 2],
  ['the system', 2, 1],
])('a name that %s has twice matches nobody', async (_, inSystem, inFile) => {
  const { owner } = await server.system();
  for (let made = 0; made < inSystem; made++) await owner.mutate('createMember', { name: 'Sam' });
  const file = { members: Array(inFile).fill({ name: 'Sam', pronouns: 'new' }) };
  expect(await importFile(owner, file)).toMatchObject({
    membersCreated: inFile,
    membersUpdated: 0,
  });
  await expectNoChangeFrom(owner, file);
});

test("ids that another system has are replaced, and that system's data stays", async () => {
  const [first, second] = [await server.user(), await server.user()];
  const fileNamed = (name: string) => ({
    id: 'taken',
    members: [{ id: 'taken', uuid: '5d1c7c0e-0000-4000-8000-000000000002', name }],
    groups: [{ id: 'taken', name, members: ['taken'] }],
    switches: [{ timestamp: '2020-01-01', members: ['taken'] }],
  });
  await importFile(first, fileNamed('Mine'));
  const before = await exportText(first);
  const { warnings } = await importFile(second, fileNamed('Yours'));
  expect(warnings).toContain('Member "Yours" cannot keep taken, which is taken.');
  expect(await exportText(first)).toBe(before);

  const { id, members, groups, switches } = await exported(second);
  expect([id, members[0].id, groups[0].id]).not.toContain('taken');
  expect([groups[0].members, switches[0].members]).toEqual([[members[0].id], [members[0].id]]);
  expect(await importFile(second, fileNamed('Renamed'))).toMatchObject({
    membersUpdated: 1,
    groupsUpdated: 1,
  });
});

test("the file's id and UUID lead to a system that has its own, and nobody else gets them", async () => {
  const { id, owner } = await server.system();
  const file = { id: 'alias', uuid: randomUUID(), members: [] };
  expect(await importFile(owner, file)).toMatchObject({ systemUpdated: true, system: { id } });
  expect((await importFile(await server.user(), file)).warnings).toHaveLength(2);
  await importFile((await server.system()).owner, file);
  for (const reference of [file.id, file.uuid]) {
    const query = 'query ($reference: ID!) { system(id: $reference) { id } }';
    expect(await server.anonymous.data(query, { reference })).toEqual({ system: { id } });
  }
});

test('a system cannot hoard ids', async () => {
  const { owner } = await server.system();
  const claim = (index: number) =>
    importFile(owner, { id: idNumber(index, 'h'), uuid: randomUUID(), members: [] });
  for (let index = 0; index < 10; index++) expect((await claim(index)).warnings).toEqual([]);
  expect((await claim(10)).warnings).toEqual([expect.stringContaining('too many')]);
});

test('imports at the same time share out the ids, and one account gets one system', async () => {
  const [first, second] = [await server.user(), await server.user()];
  const file = { id: 'racer', members: [{ id: 'racer', name: 'Racer' }] };
  const summaries = await Promise.all([first, second, first].map((user) => importFile(user, file)));
  expect(summaries.filter(({ systemCreated }) => systemCreated)).toHaveLength(2);
  const members = [...(await exported(first)).members, ...(await exported(second)).members];
  expect(members.map(({ id }) => id === 'racer').sort()).toEqual([false, true]);
});

test('groups only gain members, and a switch at a used time is skipped', async () => {
  const user = await server.user();
  const members = ['gaina', 'gainb'].map((id) => ({ id, name: id }));
  const fileWith = (id: string, ...times: string[]) => ({
    members,
    groups: [{ name: 'Us', members: [id] }],
    switches: times.map((timestamp) => ({ timestamp, members: [id] })),
  });
  await importFile(user, fileWith('gaina', '2020-01-01'));
  expect(await importFile(user, fileWith('gainb', '2020-01-01', '2020-01-02'))).toMatchObject({
    groupsUpdated: 1,
    switchesCreated: 1,
    switchesSkipped: 1,
  });
  expect(await exported(user)).toMatchObject({
    groups: [{ members: ['gaina', 'gainb'] }],
    switches: [{ members: ['gainb'] }, { members: ['gaina'] }],
  });
});

test('of two switches at one time the first is kept, with a warning', async () => {
  const user = await server.user();
  const { warnings } = await importFile(user, {
    members: [{ id: 'clash', name: 'A', privacy: 'public' }],
    switches: [['clash'], []].map((members) => ({ timestamp: '2020-01-01', members })),
  });
  expect(warnings).toEqual([expect.stringContaining('switches.1 is skipped')]);
  expect((await exported(user)).switches).toMatchObject([{ members: ['clash'] }]);
});

test('readers and subscribers see an import at once', async () => {
  const { id, owner } = await server.system({ name: 'Old' });
  const query = `query ($id: ID!) { system(id: $id) {
    name members { nodes { name } } groups { nodes { name } } switches { nodes { timestamp } } } }`;
  await server.anonymous.data(query, { id });
  const events = await owner.subscribe(
    'subscription ($id: ID!, $after: String) { systemEvents(systemId: $id, after: $after) { __typename } }',
    { id },
  );
  const switches = [{ timestamp: '2020-01-01T00:00:00.000Z' }];
  const [members, groups] = [[{ name: 'M' }], [{ name: 'G' }]];
  await importFile(owner, { name: 'New', members, groups, switches });
  expect(await events.next()).toEqual({ __typename: 'SystemImported' });
  expect((await server.anonymous.data(query, { id })).system).toEqual({
    name: 'New',
    members: { nodes: members },
    groups: { nodes: groups },
    switches: { nodes: switches },
  });
});

test("a deleted member's messages stay unlinked when an import brings the id back", async () => {
  const user = await server.user();
  const file = { members: [{ id: 'again', name: 'Again', prefix: 'a:' }] };
  await importFile(user, file);
  const channelId = await server.channel();
  const { message } = await user.mutate(
    'sendMessage',
    { channelId, text: 'a:hi' },
    'message { id }',
  );
  const speakers = async () => {
    const { one, all } = await user.data(`{
      one: message(id: "${message.id}") { proxiedAs { id } }
      all: channel(id: "${channelId}") { messages(last: 5) { nodes { proxiedAs { id } } } } }`);
    return [one.proxiedAs, all.messages.nodes[0].proxiedAs];
  };
  expect(await speakers()).toEqual([{ id: 'again' }, { id: 'again' }]);
  await user.mutate('deleteMember', { id: 'again' });
  await importFile(user, file);
  expect(await speakers()).toEqual([null, null]);
});
