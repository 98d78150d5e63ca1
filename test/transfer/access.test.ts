import { expect, test } from 'vitest';
import { useServer } from '../support/server.js';
import { exported, importFile, privateKeys, problemsOf, refusalOf } from './helpers.js';

const server = useServer();

async function hiddenAfter(...versions: object[]) {
  const user = await server.user();
  for (const fields of versions) await importFile(user, { members: [{ name: 'A', ...fields }] });
  return privateKeys((await exported(user)).members[0]);
}

test('the single word "private" hides all there is to hide', async () => {
  const user = await server.user();
  const member = {
    id: 'hiddn',
    name: 'Real',
    display_name: 'Shown',
    description: 'x',
    pronouns: 'x',
    birthday: '2000-01-01',
    avatar_url: 'https://img.example.com/a.png',
    banner: 'https://img.example.com/b.png',
    prefix: 'x:',
    privacy: 'private',
  };
  const { system } = await importFile(user, { members: [member] });
  const seen = await server.anonymous.data(`{
    system(id: "${system.id}") { members { nodes { id } } }
    member(id: "hiddn") {
      name description pronouns birthday avatarUrl bannerUrl createdAt proxyTags { prefix } } }`);
  expect(seen.system.members.nodes).toEqual([]);
  expect(Object.values(seen.member).filter((value) => value !== null)).toEqual(['Shown']);
});

test.each([
  [{ description_privacy: 'private' }, ['banner_privacy', 'description_privacy']],
  [
    { privacy: { description_privacy: 'private', banner_privacy: 'public' } },
    ['description_privacy'],
  ],
  [{ pronouns_privacy: 'private' }, ['pronoun_privacy']],
  [{ visibility: ' PRIVATE ', name_privacy: '' }, ['name_privacy', 'visibility']],
  [{ privacy: 'public', avatar_privacy: 'private' }, ['avatar_privacy']],
  [{ visibility: 'private', privacy: { visibility: 'public' } }, ['visibility']],
  [{ privacy: null, visibility: null }, []],
])('%j hides %j', async (fields, hidden) => {
  expect(await hiddenAfter(fields)).toEqual(hidden);
});

test('a private setting stays, whether a later file is silent or has it public', async () => {
  const first = { privacy: { name_privacy: 'private', avatar_privacy: 'private' } };
  const silent = [{}, { privacy: 'public' }, { name_privacy: null }];
  expect(await hiddenAfter(first, ...silent, { avatar_privacy: 'public' })).toEqual([
    'avatar_privacy',
    'name_privacy',
  ]);
});

test.each([
  [{ privacy: 'hidden' }, 'privacy'],
  [{ privacy: true }, 'privacy'],
  [{ privacy: ['private'] }, 'privacy'],
  [{ name_privacy: 1 }, 'name_privacy'],
  [{ privacy: { visibility: false } }, 'privacy.visibility'],
])('%j is refused rather than taken as public', async (fields, field) => {
  const problems = await problemsOf(server.admin, { members: [{ name: 'A', ...fields }] });
  expect(Object.keys(problems)).toEqual([`members.0.${field}`]);
});

test("only an admin links outside accounts, and never a user's id or another system's", async () => {
  const [user, other] = [await server.user(), await server.system()];
  const [free, taken] = ['9007199254740993', '466378653216014359'];
  await server.admin.mutate('linkExternalAccount', { systemId: other.id, accountId: taken });
  const file = `{"members": [], "accounts": [${free}, "${taken}", ${user.id}]}`;
  expect(await importFile(user, file)).toMatchObject({ accountsLinked: 0, accountsSkipped: 3 });

  const summary = await importFile(server.admin, file);
  expect(summary).toMatchObject({ accountsLinked: 1, accountsSkipped: 2 });
  expect(summary.warnings).toHaveLength(2);
  expect((await exported(server.admin)).accounts).toEqual([BigInt(free)]);
  expect((await exported(other.owner)).accounts).toEqual([BigInt(taken)]);

  const byToken = server.admin.with(summary.token);
  expect(await importFile(byToken, { members: [], accounts: [5] })).toMatchObject({
    accountsLinked: 0,
  });
});

test('a system token imports into its own system', async () => {
  const { id, byToken } = await server.system();
  expect(await importFile(byToken, { members: [{ name: 'A' }] })).toMatchObject({
    system: { id },
    token: null,
    membersCreated: 1,
  });
});

test("an API token does not learn a new system's token", async () => {
  const user = await server.user();
  const { token } = await user.mutate('createApiToken', undefined, 'token');
  expect(await importFile(user.with(`Bearer ${token}`), { members: [] })).toMatchObject({
    systemCreated: true,
    token: null,
  });
});

test('import and export need a credential, and export needs a system', async () => {
  const codeOf = async (client: typeof server.admin) =>
    (await client.graphql('{ exportSystem }')).errors[0].extensions.code;
  expect((await refusalOf(server.anonymous, { members: [] })).code).toBe('UNAUTHENTICATED');
  expect(await codeOf(server.anonymous)).toBe('UNAUTHENTICATED');
  expect(await codeOf(await server.user())).toBe('NOT_FOUND');
});

test('an export comes with a cursor, but not many times in one request', async () => {
  const { id, owner } = await server.system();
  expect(JSON.parse((await owner.data('{ cursor exportSystem }')).exportSystem).id).toBe(id);
  const { errors } = await owner.graphql('{ a: exportSystem b: exportSystem c: exportSystem }');
  expect(errors[0].extensions.limit).toBe('resultSize');
});
