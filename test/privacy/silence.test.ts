// The timing of an event tells something too, so strangers get none for what they cannot see.
import { expect, test } from 'vitest';
import type { Client } from '../support/client.js';
import { useServer } from '../support/server.js';
import {
  addGroup,
  addMember,
  addSwitch,
  link,
  mark,
  privately,
  publicly,
  systemEvents,
  upTo,
} from '../systems/helpers.js';

const server = useServer();

async function setUp() {
  const { id, owner } = await server.system();
  const member = await addMember(owner, 'Apple', { displayName: 'A' });
  const fronter = await addMember(owner, 'Pear');
  const group = await addGroup(owner, 'Basket');
  const past = await addSwitch(owner, [member], '2020-01-01T00:00Z');
  const latest = await addSwitch(owner, [fronter]);
  return { id, owner, member, fronter, group, past, latest };
}

type Setup = Awaited<ReturnType<typeof setUp>>;
type Mutation = [name: string, input?: object];

/** The types of the events that the action causes, for the owner and for a stranger. */
async function eventsOf(
  { id, owner }: Setup,
  action: () => Promise<unknown>,
  stranger: Client = server.admin,
) {
  const after = await owner.cursor();
  const inboxes = await Promise.all(
    [owner, stranger].map((client) => client.subscribe(systemEvents(), { id, after })),
  );
  await action();
  const end = await mark(owner);
  const [forOwner, forStranger] = await Promise.all(inboxes.map((inbox) => upTo(end, inbox)));
  for (const inbox of inboxes) inbox.stop();
  const types = (events: any[]) => events.slice(0, -1).map((event) => event.__typename);
  return { owner: types(forOwner), stranger: types(forStranger) };
}

const system = (setting: string) => (): Mutation => ['updateSystem', privately(setting)];
const member =
  (setting: string) =>
  (s: Setup): Mutation => ['updateMember', { id: s.member, ...privately(setting) }];
const group =
  (setting: string) =>
  (s: Setup): Mutation => ['updateGroup', { id: s.group, ...privately(setting) }];

const CASES: [string, (s: Setup) => Mutation, (s: Setup, text: string) => Mutation, string][] = [
  [
    "a system's private description",
    system('description'),
    (_, description) => ['updateSystem', { description }],
    'SystemUpdated',
  ],
  [
    "a member's private pronouns",
    member('pronouns'),
    (s, pronouns) => ['updateMember', { id: s.member, pronouns }],
    'MemberUpdated',
  ],
  [
    'a private name behind a display name',
    member('name'),
    (s, name) => ['updateMember', { id: s.member, name }],
    'MemberUpdated',
  ],
  [
    'a hidden member',
    member('visibility'),
    (s, name) => ['updateMember', { id: s.member, name }],
    'MemberUpdated',
  ],
  [
    'a private member list',
    system('memberList'),
    (_, name) => ['createMember', { name }],
    'MemberCreated',
  ],
  [
    "a group's private description",
    group('description'),
    (s, description) => ['updateGroup', { id: s.group, description }],
    'GroupUpdated',
  ],
  [
    'a hidden group',
    group('visibility'),
    (s, name) => ['updateGroup', { id: s.group, name }],
    'GroupUpdated',
  ],
  [
    'a private group list',
    system('groupList'),
    (_, name) => ['createGroup', { name }],
    'GroupCreated',
  ],
  [
    "a group's private members",
    group('memberList'),
    (s, text) => [
      'changeGroupMembers',
      { groupId: s.group, change: text === 'one' ? 'ADD' : 'REMOVE', memberIds: [s.member] },
    ],
    'GroupUpdated',
  ],
  [
    'a hidden member of a group',
    member('visibility'),
    (s, text) => [
      'changeMemberGroups',
      { memberId: s.member, change: text === 'one' ? 'ADD' : 'REMOVE', groupIds: [s.group] },
    ],
    'GroupUpdated',
  ],
  [
    'a private front',
    system('front'),
    (s, text) => ['logSwitch', { memberIds: text === 'one' ? [] : [s.member] }],
    'SwitchLogged',
  ],
  [
    'a private history',
    system('frontHistory'),
    (_, text) => [
      'logSwitch',
      { memberIds: [], timestamp: `${text === 'one' ? 2001 : 2002}-01-01T00:00Z` },
    ],
    'SwitchLogged',
  ],
  [
    'a switch in a private history',
    system('frontHistory'),
    (s, text) => ['updateSwitch', { id: s.past, memberIds: text === 'one' ? [] : [s.fronter] }],
    'SwitchUpdated',
  ],
];

test.each(CASES)(
  'a change to %s is announced to strangers only while it is public',
  async (_, hide, change, type) => {
    const setup = await setUp();
    const run = (mutation: Mutation) => setup.owner.mutate(...mutation);
    expect(await eventsOf(setup, () => run(change(setup, 'one')))).toEqual({
      owner: [type],
      stranger: [type],
    });
    await run(hide(setup));
    expect(await eventsOf(setup, () => run(change(setup, 'two')))).toEqual({
      owner: [type],
      stranger: [],
    });
  },
);

test('an import is announced to strangers only if they can see what it changed', async () => {
  const setup = await setUp();
  const { owner } = setup;
  await owner.mutate('updateSystem', privately('description', 'frontHistory'));
  await owner.mutate('updateMember', { id: setup.member, ...privately('pronouns') });
  const past = { timestamp: '2001-01-01T00:00:00Z', members: [] };
  const files: [object, boolean][] = [
    [{ description: 'new' }, false],
    [{ members: [{ id: setup.member, name: 'Apple', pronouns: 'it' }] }, false],
    [{ members: [{ name: 'Fig', privacy: { visibility: 'private' } }] }, false],
    [{ switches: [past] }, false],
    [{ tag: 'new' }, true],
    [{ members: [{ name: 'Lime' }] }, true],
    [{ groups: [{ name: 'Crate' }] }, true],
    [{ switches: [{ ...past, timestamp: '2999-01-01T00:00:00Z' }] }, true],
  ];
  for (const [contents, isSeen] of files) {
    const file = JSON.stringify({ members: [], switches: [], ...contents });
    expect(await eventsOf(setup, () => owner.mutate('importSystem', { file })), file).toEqual({
      owner: ['SystemImported'],
      stranger: isSeen ? ['SystemImported'] : [],
    });
  }
});

test('what only an owner can see is announced only to the owner', async () => {
  const setup = await setUp();
  const { id, owner } = setup;
  const events = await eventsOf(setup, async () => {
    await owner.mutate('updateSystem', { settings: { descriptionTemplates: ['x'] } });
    await owner.mutate('updateSystem', privately('banner'));
    await owner.mutate('rotateSystemToken');
    await link(owner, id, await server.user());
    await owner.mutate('updateAutoproxy', { guildId: '1', mode: 'FRONT' });
    await owner.mutate('updateMember', { id: setup.member, autoproxyEnabled: false });
    const hidden = await addMember(owner, 'Hidden', privately('visibility'));
    await owner.mutate('deleteMember', { id: hidden });
  });
  expect(events.stranger).toEqual([]);
  expect(events.owner).toEqual(
    expect.arrayContaining([
      'SystemUpdated',
      'ProxySettingsUpdated',
      'MemberUpdated',
      'MemberDeleted',
    ]),
  );
});

test('a write that changes nothing is not announced to strangers', async () => {
  const setup = await setUp();
  const { owner } = setup;
  const events = await eventsOf(setup, async () => {
    await owner.mutate('updateSystem', {});
    await owner.mutate('updateMember', { id: setup.member, name: 'Apple' });
    await owner.mutate('updateGroup', { id: setup.group, name: 'Basket' });
    await owner.mutate('updateSwitch', { id: setup.latest, memberIds: [setup.fronter] });
  });
  expect(events.stranger).toEqual([]);
});

test('hiding a member looks like deleting it, and showing it like creating it', async () => {
  const setup = await setUp();
  const set = (privacy: object) =>
    eventsOf(setup, () => setup.owner.mutate('updateMember', { id: setup.member, ...privacy }));
  expect(await set(privately('visibility'))).toEqual({
    owner: ['MemberUpdated'],
    stranger: ['MemberDeleted'],
  });
  expect(await set(publicly('visibility'))).toEqual({
    owner: ['MemberUpdated'],
    stranger: ['MemberCreated'],
  });
});

test('a member who is in sight only as a fronter or in a group is announced through those', async () => {
  const setup = await setUp();
  const { owner, fronter } = setup;
  await owner.mutate('changeGroupMembers', {
    groupId: setup.group,
    change: 'ADD',
    memberIds: [setup.member],
  });
  await owner.mutate('updateSystem', privately('memberList'));
  const update = async (id: string, patch: object) =>
    (await eventsOf(setup, () => owner.mutate('updateMember', { id, ...patch }))).stranger;
  expect(await update(fronter, { name: 'Quince', ...privately('pronouns') })).toEqual([
    'SwitchUpdated',
  ]);
  expect(await update(setup.member, { name: 'Fig', ...privately('pronouns') })).toEqual([
    'GroupUpdated',
  ]);
  expect(await update(fronter, { pronouns: 'it' })).toEqual([]);
  expect(await update(setup.member, { pronouns: 'it' })).toEqual([]);
});

test('a replay cannot rebuild a private history from public fronts', async () => {
  const { id, owner, member: apple } = await setUp();
  const after = await owner.cursor();
  const logged = [await addSwitch(owner, [apple]), await addSwitch(owner, [])];
  async function replayed() {
    const end = await mark(owner);
    const query = systemEvents('... on SwitchLogged { switch { id } }');
    const events = await upTo(end, await server.anonymous.subscribe(query, { id, after }));
    return events.flatMap((event) => event.switch?.id ?? []);
  }
  expect(await replayed()).toEqual(logged);
  await owner.mutate('updateSystem', privately('frontHistory'));
  expect(await replayed()).toEqual([logged[1]]);
});

test("an account that is unlinked gets the stranger's view on its open subscription", async () => {
  const { id, owner } = await server.system({ description: 'secret', ...privately('description') });
  const partner = await link(owner, id, await server.user());
  const query = systemEvents('... on SystemUpdated { system { description } }');
  const events = await partner.subscribe(query, { id });
  const description = async () => (await upTo(await mark(owner), events)).at(-1).system.description;
  expect(await description()).toBe('secret');
  await owner.mutate('unlinkAccount', { userId: partner.id });
  expect(await description()).toBeNull();
});

test("whoever takes a deleted system's id cannot replay its past", async () => {
  const { id, owner } = await server.system();
  const after = await owner.cursor();
  await owner.mutate('updateAutoproxy', { guildId: '77', mode: 'FRONT' });
  await owner.mutate('deleteSystem');

  const heir = await server.system();
  await server.sql('UPDATE "System" SET "id" = $1 WHERE "id" = $2', [id, heir.id]);
  server.services.store.onGap();
  const end = await mark(heir.owner);
  expect(await upTo(end, await heir.owner.subscribe(systemEvents(), { id, after }))).toHaveLength(
    1,
  );
});
