import { expect, test } from 'vitest';
import { useServer } from '../support/server.js';
import { exported, exportText, importFile, parseExactly, privateKeys, sample } from './helpers.js';

const server = useServer();

test('a version 2 file comes back whole, with its ids, times and account digits', async () => {
  const summary = await importFile(server.admin, sample('pluralkit-v2'));
  expect(summary).toMatchObject({
    format: 'PLURALKIT',
    systemCreated: true,
    system: { id: 'orchrd' },
    membersCreated: 1,
    groupsCreated: 1,
    switchesCreated: 2,
    accountsLinked: 2,
    warnings: [],
  });
  const file = parseExactly(sample('pluralkit-v2'));
  const text = await exportText(server.admin.with(summary.token));
  expect(parseExactly(text)).toEqual({ ...file, accounts: file.accounts.toReversed() });
  expect(text).toContain('"accounts":[18446744073709551615,466378653216014359]');
});

test('a file from 2019 keeps its single proxy tag, time zone and http image', async () => {
  const user = await server.user();
  expect((await importFile(user, sample('pluralkit-2019'))).warnings).toEqual([
    expect.stringContaining('only an admin'),
    expect.stringContaining('new members are public'),
  ]);
  expect(await exported(user)).toMatchObject({
    id: 'grove',
    created: '2019-03-14T09:26:53.000Z',
    avatar_url: 'http://img.example.com/grove.png',
    config: { timezone: 'Europe/Oslo' },
    accounts: [],
    members: [
      {
        id: 'birch',
        birthday: '0001-05-17',
        color: 'a0b1c2',
        avatar_url: null,
        proxy_tags: [{ prefix: 'b: ', suffix: null }],
        message_count: 12,
      },
      { id: 'alder', proxy_tags: [] },
    ],
    switches: [
      { timestamp: '2019-04-21T08:00:00.000Z', members: [] },
      { timestamp: '2019-04-20T08:00:00.000Z', members: ['birch', 'alder'] },
    ],
  });
});

test('a file from 2021 keeps its flat privacy keys, `tz` and groups', async () => {
  const user = await server.user();
  await importFile(user, sample('pluralkit-2021'));
  const file = await exported(user);
  expect(file).toMatchObject({
    config: { timezone: 'America/Lima' },
    members: [{ keep_proxy: true, created: '2020-06-21T12:00:00.123456Z' }],
    groups: [{ id: 'banks', members: ['reedy'] }],
    switches: [{ timestamp: '2021-10-30T23:59:59.000001Z' }],
  });
  expect([file, file.members[0], file.groups[0]].map(privateKeys)).toEqual([
    ['banner_privacy', 'description_privacy', 'front_history_privacy', 'group_list_privacy'],
    ['birthday_privacy', 'visibility'],
    ['banner_privacy', 'description_privacy', 'list_privacy'],
  ]);
});

test('a Tupperbox file becomes members and groups', async () => {
  const user = await server.user();
  expect(await importFile(user, sample('tupperbox'))).toMatchObject({
    format: 'TUPPERBOX',
    membersCreated: 2,
    groupsCreated: 1,
    warnings: expect.arrayContaining([expect.stringContaining('tag of group "Waders"')]),
  });
  const { members, groups } = await exported(user);
  expect(members).toMatchObject([
    {
      name: 'Heron',
      display_name: 'Heron [lake]',
      description: 'Wades',
      birthday: '2001-02-14',
      keep_proxy: true,
      proxy_tags: [
        { prefix: 'h:', suffix: null },
        { prefix: '<', suffix: '>' },
      ],
      message_count: 77,
      created: '2021-07-18T09:10:11.000Z',
    },
    { name: 'Wren', display_name: 'Wrennie', proxy_tags: [{ prefix: null, suffix: '-w' }] },
  ]);
  expect(groups).toMatchObject([
    { name: 'Waders', description: 'Long legs', members: [members[0].id] },
  ]);
  expect(await importFile(user, sample('tupperbox'))).toMatchObject({
    membersUnchanged: 2,
    groupsUnchanged: 1,
  });
});

test("a tupper without an avatar leaves the member's own, and its posts do not count again", async () => {
  const { owner } = await server.system();
  const avatarUrl = 'https://img.example.com/own.png';
  await owner.mutate('createMember', { name: 'Wren', avatarUrl });
  await importFile(owner, { tuppers: [{ name: 'Wren', avatar_url: null, nick: 'W', posts: 5 }] });
  expect((await exported(owner)).members).toMatchObject([
    { avatar_url: avatarUrl, display_name: 'W', message_count: 0 },
  ]);
});

test('a bare list of members is enough, whatever else it holds or lacks', async () => {
  const user = await server.user();
  await importFile(user, {
    made_by: { accounts: [1] },
    groups: null,
    config: { proxy_switch: true, pings_enabled: null, latch_timeout: '60' },
    members: [
      { name: 'Sam', id: '', uuid: null, banner: ' ', proxy_tags: null, keep_proxy: null, age: 9 },
      { name: 'Kit', color: '#FF0000', keep_proxy: 'TRUE', created: '', birthday: '' },
    ],
  });
  expect(await exported(user)).toMatchObject({
    config: { proxy_switch: 'new', pings_enabled: true, latch_timeout: 60 },
    members: [
      { name: 'Sam', banner: null, proxy_tags: [], keep_proxy: false },
      { name: 'Kit', color: 'ff0000', keep_proxy: true, birthday: null },
    ],
  });
});

test('switches may name members by UUID, by dashed id or by an id from another program', async () => {
  const user = await server.user();
  const uuid = '5d1c7c0e-0000-4000-8000-000000000001';
  const { warnings } = await importFile(user, {
    members: [
      { id: 'ABC-DEF', name: 'A' },
      { uuid, name: 'B' },
      { id: 7, name: 'C' },
    ],
    switches: [{ timestamp: '2020-01-01', members: ['7', uuid.toUpperCase(), 'abcdef', 7] }],
  });
  const { members, switches } = await exported(user);
  expect(switches[0].members).toEqual([members[2].id, members[1].id, 'abcdef']);
  expect(warnings).toContain('members.2.id is not kept: "7" is not five or six letters.');
});

const TEXT = JSON.stringify({ members: [{ name: 'Zoë 🌳' }] }, null, 2).replaceAll('\n', '\r\n');

test.each([
  ['text with a byte-order mark', `\uFEFF${TEXT}`],
  ['UTF-8 with a byte-order mark', Buffer.from(`\uFEFF${TEXT}`)],
  ['UTF-16LE', Buffer.from(`\uFEFF${TEXT}`, 'utf16le')],
  ['UTF-16BE', Buffer.from(`\uFEFF${TEXT}`, 'utf16le').swap16()],
  ['UTF-16LE without a mark', Buffer.from(TEXT, 'utf16le')],
  ['UTF-16BE without a mark', Buffer.from(TEXT, 'utf16le').swap16()],
])('a file from a Windows editor is read as %s', async (_, file) => {
  const user = await server.user();
  await importFile(user, file);
  expect((await exported(user)).members).toMatchObject([{ name: 'Zoë 🌳' }]);
});
