import { expect, test } from 'vitest';
import { useServer } from '../support/server.js';
import { addMember, read } from './helpers.js';

const server = useServer();
const guildId = '400000000000000001';

async function setUp() {
  const { id, owner } = await server.system();
  const memberId = await addMember(owner, 'Apple');
  const inGuild = async (type: string, field: string, selection: string, guild = guildId) =>
    (
      await read(
        owner,
        type,
        type === 'system' ? id : memberId,
        `${field}(guildId: "${guild}") { ${selection} }`,
      )
    )[field];
  return { id, owner, memberId, inGuild };
}

test('settings are the defaults in a guild of the system, and null in any other', async () => {
  const { inGuild } = await setUp();
  const home = server.homeGuildId;
  expect(await inGuild('system', 'guildSettings', 'proxyingEnabled tag', home)).toEqual({
    proxyingEnabled: true,
    tag: null,
  });
  expect(await inGuild('member', 'guildSettings', 'keepProxy', home)).toEqual({ keepProxy: null });
  for (const type of ['system', 'member'])
    expect(await inGuild(type, 'guildSettings', 'guildId')).toBeNull();
});

test.each([
  [
    'system',
    'updateSystemGuildSettings',
    { proxyingEnabled: false, tag: 't', tagEnabled: false, nameFormat: '{name}!' },
  ],
  ['member', 'updateMemberGuildSettings', { keepProxy: true }],
])("a %s's settings are stored and patched for one guild", async (type, mutation, own) => {
  const { owner, memberId, inGuild } = await setUp();
  const key = type === 'member' ? { guildId, memberId } : { guildId };
  const settings = { ...own, displayName: 'Here', avatarUrl: 'https://images.example/a.png' };
  const stored = () => inGuild(type, 'guildSettings', Object.keys(settings).join(' '));
  expect(await stored()).toBeNull();
  await owner.mutate(mutation, { ...key, ...settings });
  expect(await stored()).toEqual(settings);
  await owner.mutate(mutation, { ...key, avatarUrl: null });
  expect(await stored()).toEqual({ ...settings, avatarUrl: null });
  expect(await inGuild(type, 'guildSettings', 'displayName', server.homeGuildId)).toEqual({
    displayName: null,
  });
  expect(await owner.refused(mutation, { ...key, guildId: 'home' })).toMatchObject({
    field: ['input', 'guildId'],
  });
});

test('autoproxy holds a member only in the modes that use one', async () => {
  const { owner, memberId, inGuild } = await setUp();
  const state = () => inGuild('system', 'autoproxy', 'mode member { id } lastLatchAt');
  const member = { id: memberId };
  const steps: [object, string, object | null, unknown][] = [
    [{ mode: 'MEMBER', memberId }, 'MEMBER', member, null],
    [{ mode: 'LATCH' }, 'LATCH', null, null],
    [{ memberId }, 'LATCH', member, expect.any(String)],
    [{ mode: 'MEMBER' }, 'MEMBER', member, null],
    [{ mode: 'FRONT' }, 'FRONT', null, null],
  ];
  expect(await state()).toEqual({ mode: 'OFF', member: null, lastLatchAt: null });
  for (const [patch, mode, chosen, lastLatchAt] of steps) {
    await owner.mutate('updateAutoproxy', { guildId, ...patch });
    expect(await state()).toEqual({ mode, member: chosen, lastLatchAt });
  }
  for (const patch of [{ memberId }, { mode: 'MEMBER' }]) {
    expect(await owner.refused('updateAutoproxy', { guildId, ...patch })).toMatchObject({
      code: 'BAD_USER_INPUT',
      field: ['input', 'memberId'],
    });
  }
});

test('a system has settings for at most 200 guilds', async () => {
  const { id, owner } = await setUp();
  await server.sql(
    'INSERT INTO "SystemGuildSettings" ("systemId", "guildId") SELECT $1, generate_series(1, 199)',
    [id],
  );
  await owner.mutate('updateSystemGuildSettings', { guildId: '200' });
  expect(await owner.refused('updateAutoproxy', { guildId: '201' })).toMatchObject({
    limit: 'guildSettingsPerSystem',
  });
  await owner.mutate('updateAutoproxy', { guildId: '200' });
});

test('a deleted member that an import brings back has no settings from before', async () => {
  const { id, owner, memberId, inGuild } = await setUp();
  await owner.mutate('updateMemberGuildSettings', { guildId, memberId, displayName: 'Old' });
  expect(await inGuild('member', 'guildSettings', 'displayName')).toEqual({ displayName: 'Old' });
  await owner.mutate('deleteMember', { id: memberId });
  const file = JSON.stringify({ id, members: [{ id: memberId, name: 'Apple' }], switches: [] });
  await owner.mutate('importSystem', { file });
  expect(await inGuild('member', 'guildSettings', 'displayName')).toEqual({ displayName: null });
});
