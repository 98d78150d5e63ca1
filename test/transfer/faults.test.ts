import { expect, test } from 'vitest';
import { limits } from '../../src/lib/limits.js';
import { useServer } from '../support/server.js';
import { exported, exportText, idNumber, importFile, problemsOf, refusalOf } from './helpers.js';

const server = useServer();

function named(count: number, stem: string) {
  return Array.from({ length: count }, (_, index) => ({ name: `${stem} ${index}` }));
}

test('one error names every faulty record and field', async () => {
  const problems = await problemsOf(await server.user(), {
    tag: 'x'.repeat(80),
    config: { latch_timeout: -1, hid_list_padding: 'middle' },
    accounts: [1.5],
    members: [
      { id: 'aaaaa', name: 'Ash', color: 'red', birthday: '01/02/2003' },
      { id: 'aaaaa', avatar_url: 'ftp://example.com/a.png', proxy_tags: [{ prefix: 1 }] },
      'Elm',
      { name: 'nul \0', description: '\ud800', uuid: 'nope', privacy: { visibility: 'secret' } },
    ],
    groups: [{ name: ' ', members: 'aaaaa' }],
    switches: [{ members: [] }, { timestamp: 'soon', members: ['aaaaa', 'ghost'] }],
  });
  expect(problems).toEqual({
    tag: 'must have at most 79 characters',
    'config.latch_timeout': 'must be from 0 to 2147483647',
    'config.hid_list_padding': 'must be one of: off, left, right',
    'accounts.0': 'must be a snowflake',
    'members.0.color': 'must be six hex digits, such as ff8800 (in "Ash")',
    'members.0.birthday': expect.stringContaining('day and month in a clear order'),
    'members.1.id': 'repeats that of members.0',
    'members.1.name': 'is missing',
    'members.1.avatar_url': 'must be an absolute http or https URL',
    'members.1.proxy_tags.0.prefix': 'must be text',
    'members.2': 'must be an object',
    'members.3.name': expect.stringContaining('U+0000'),
    'members.3.description': expect.stringContaining('surrogate'),
    'members.3.uuid': expect.stringContaining('must be a UUID'),
    'members.3.privacy.visibility': expect.stringContaining('"public" or "private"'),
    'groups.0.name': 'must not be blank',
    'groups.0.members': 'must be a list',
    'switches.0.timestamp': 'is missing',
    'switches.1.timestamp': expect.stringContaining('must be a real time'),
    'switches.1.members.1': 'must be the id of a member in this file, not "ghost"',
  });
});

test("a Tupperbox file's faults are named by its own keys", async () => {
  const tuppers = [
    { name: 'A', brackets: ['a:'], nick: 5, tag: 'x'.repeat(100) },
    { name: 'B', brackets: ['b:', '', '[', 5] },
  ];
  expect(Object.keys(await problemsOf(await server.user(), { tuppers })).sort()).toEqual([
    'tuppers.0.brackets',
    'tuppers.0.nick',
    'tuppers.0.tag',
    'tuppers.1.brackets.3',
  ]);
});

test.each([
  ['nothing', ' ', 'is empty'],
  ['broken JSON', '{\n"members": [\n{"name": "A",}]}', 'in line 3'],
  ['a cut-off file', '{"members": [{"name": "A"}', 'not valid JSON'],
  ['a list', '[]', 'one JSON object'],
  ['some other JSON', '{"name": "x"}', 'no PluralKit or Tupperbox export'],
  ['deep nesting', `{"members":${'['.repeat(100_000)}`, 'levels deep'],
  ['a million empty lists', `{"members":[],"x":[${'[],'.repeat(1e6)}[]]}`, 'far more values'],
  ['a legacy code page', Buffer.from('{"members":[{"name":"Zoë"}]}', 'latin1'), 'UTF-8 or UTF-16'],
  ['a raw U+0000', Buffer.from('{"members":[{"name":"a\0"}]}'), 'not valid JSON'],
])('%s is refused with its cause', async (_, file, cause) => {
  expect(await refusalOf(server.admin, file)).toMatchObject({
    code: 'BAD_USER_INPUT',
    message: expect.stringContaining(cause),
  });
});

test.each([{}, { file: '{}', base64: 'e30=' }, { base64: '{}' }])(
  'the input %j is refused',
  async (input) => {
    expect((await server.admin.refused('importSystem', input)).code).toBe('BAD_USER_INPUT');
  },
);

test('the list of faults has an end', async () => {
  const { problems } = await refusalOf(server.admin, { switches: Array(5000).fill({}) });
  expect(problems).toHaveLength(1000);
});

test.each([
  ['importBytes', () => ' '.repeat(limits.importBytes + 1)],
  ['membersPerSystem', () => ({ members: named(limits.membersPerSystem + 1, 'M') })],
  ['groupsPerSystem', () => ({ members: [], groups: named(limits.groupsPerSystem + 1, 'G') })],
  ['switchesPerImport', () => ({ switches: Array(limits.switchesPerImport + 1).fill(0) })],
])('a file over %s is refused', async (limit, file) => {
  expect(await refusalOf(server.admin, file())).toMatchObject({ code: 'LIMIT_EXCEEDED', limit });
});

test('a switch holds 150 members and no more', async () => {
  const ids = Array.from({ length: 151 }, (_, index) => idNumber(index));
  const switches = [ids.slice(1), ids].map((members) => ({ timestamp: '2020-01-01', members }));
  const members = ids.map((id) => ({ id, name: id }));
  expect(await problemsOf(server.admin, { members, switches })).toEqual({
    'switches.1.members': 'must have at most 150 items',
  });
});

test('only members that would be created count against the cap', async () => {
  const user = await server.user();
  const tuppers = named(limits.membersPerSystem, 'M');
  await importFile(user, { tuppers: tuppers.slice(1) });
  expect(await importFile(user, { tuppers })).toMatchObject({ membersCreated: 1 });
  expect(await refusalOf(user, { tuppers: named(1, 'N') })).toMatchObject({
    limit: 'membersPerSystem',
  });
});

test('a failure after some rows were written leaves nothing behind', async () => {
  const { owner } = await server.system({ name: 'Before' });
  await importFile(owner, { members: [], groups: named(limits.groupsPerSystem, 'G') });
  const [before, cursor] = [await exportText(owner), await owner.cursor()];
  const file = { id: 'aftrr', name: 'After', members: named(2, 'M'), groups: named(1, 'Extra') };
  expect(await refusalOf(owner, file)).toMatchObject({ limit: 'groupsPerSystem' });
  expect([await exportText(owner), await owner.cursor()]).toEqual([before, cursor]);
  expect(await owner.data('{ system(id: "aftrr") { id } }')).toEqual({ system: null });
});

test('a dry run gives the same summary as the import, and stores nothing', async () => {
  const user = await server.user();
  const file = {
    members: [{ id: 'dryyy', name: 'Dry' }],
    switches: [{ timestamp: '2020-01-01', members: ['dryyy'] }],
  };
  const cursor = await user.cursor();
  const rehearsed = await importFile(user, file, { dryRun: true });
  expect(await user.data('{ cursor viewer { system { id } } member(id: "dryyy") { id } }')).toEqual(
    {
      cursor,
      viewer: { system: null },
      member: null,
    },
  );
  const real = await importFile(user, file);
  expect(rehearsed).toEqual({ ...real, dryRun: true, system: null, token: null });

  const renamed = { members: [{ id: 'dryyy', name: 'Wet' }] };
  expect(await importFile(user, renamed, { dryRun: true })).toMatchObject({
    system: real.system,
    membersUpdated: 1,
  });
  expect((await exported(user)).members).toMatchObject([{ name: 'Dry' }]);
});
