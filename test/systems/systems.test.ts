import { describe, expect, test } from 'vitest';
import { useServer } from '../support/server.js';
import {
  addGroup,
  addMember,
  addSwitch,
  byApiToken,
  link,
  mark,
  read,
  systemEvents,
  upTo,
} from './helpers.js';

const server = useServer();

const PROFILE = {
  name: 'Orchard',
  description: ' kept as it is ',
  tag: '| O',
  pronouns: 'they',
  color: 'aabb00',
  avatarUrl: 'https://images.example/a.png',
  bannerUrl: 'http://images.example/b.png',
};
const FIELDS = Object.keys(PROFILE).join(' ');

describe('creating a system', () => {
  test('stores its profile and gives it an id, a UUID and a token', async () => {
    const { id, uuid, token, byToken } = await server.system(PROFILE);
    expect(id).toMatch(/^[a-z]{5}$/);
    expect(token).toMatch(/^[A-Za-z0-9+/]{64}$/);
    for (const reference of [
      id,
      uuid.toUpperCase(),
      `${id.slice(0, 3)}-${id.slice(3)}`.toUpperCase(),
    ]) {
      expect(await read(byToken, 'system', reference, `${FIELDS} viewerIsOwner`)).toEqual({
        ...PROFILE,
        viewerIsOwner: true,
      });
    }
    expect(JSON.stringify(await server.sql('SELECT * FROM "System"'))).not.toContain(token);
  });

  test('works once per account, even when asked twice at once', async () => {
    const user = await server.user();
    const create = () => user.graphql('mutation { createSystem(input: {}) { token } }');
    const results = await Promise.all([create(), create()]);
    expect(results.flatMap(({ errors = [] }) => errors)).toMatchObject([
      { extensions: { reason: 'HAS_SYSTEM' } },
    ]);
  });

  test('needs an account, and shows the token only to a login', async () => {
    expect(await server.anonymous.refused('createSystem', {})).toMatchObject({
      code: 'UNAUTHENTICATED',
    });
    const client = await byApiToken(await server.user());
    expect(await client.mutate('createSystem', {}, 'token')).toEqual({ token: null });
  });
});

test.each(
  ['', 'abc', 'zzzzzzz', "'; --", '0'.repeat(36), crypto.randomUUID()].map((id, index) => [
    index,
    id,
  ]),
)('unknown or malformed id %i finds nothing', async (_, id) => {
  for (const field of ['system', 'member', 'group', 'switch', 'proxiedMessage', 'user']) {
    expect(await read(server.anonymous, field, id, 'id')).toBeNull();
  }
});

describe('updating a system', () => {
  test('keeps absent fields, and clears null and blank ones', async () => {
    const { id, byToken } = await server.system(PROFILE);
    const { system } = await byToken.mutate(
      'updateSystem',
      { name: null, tag: ' ', avatarUrl: '', color: 'FFEEDD' },
      `system { ${FIELDS} }`,
    );
    expect(system).toEqual({ ...PROFILE, name: null, tag: null, avatarUrl: null, color: 'ffeedd' });
    expect(await read(server.anonymous, 'system', id, FIELDS)).toEqual(system);
  });

  test('names each faulty field and changes nothing', async () => {
    const { id, owner } = await server.system(PROFILE);
    const patch = {
      name: 'Fine',
      tag: 'x'.repeat(80),
      color: '#aabb00',
      avatarUrl: 'javascript:alert(1)',
    };
    const { code, problems } = await owner.refused('updateSystem', patch);
    expect(code).toBe('BAD_USER_INPUT');
    expect(problems).toMatchObject([
      { field: ['input', 'tag'], maxLength: 79, actualLength: 80 },
      { field: ['input', 'color'] },
      { field: ['input', 'avatarUrl'] },
    ]);
    expect(await owner.refused('updateSystem', { name: 'a\0' })).toMatchObject({
      field: ['input', 'name'],
    });
    expect(await read(owner, 'system', id, FIELDS)).toEqual(PROFILE);
  });

  test('stores each setting, and patches settings and privacy key by key', async () => {
    const settings = {
      timeZone: 'CET',
      caseSensitiveProxyTags: false,
      latchTimeout: 0,
      proxySwitch: 'ADD',
      nameFormat: '{tag} {name}',
      pingsEnabled: false,
      proxyErrorMessageEnabled: false,
      idDisplaySplit: true,
      idDisplayCaps: true,
      idListPadding: 'LEFT',
      memberDefaultPrivate: true,
      groupDefaultPrivate: true,
      showPrivateInfo: false,
      cardShowColorHex: true,
      descriptionTemplates: ['a', 'b'],
    };
    const { id, owner } = await server.system({
      settings,
      privacy: { name: 'PRIVATE', front: 'PRIVATE' },
    });
    const state = () =>
      read(
        owner,
        'system',
        id,
        `settings { ${Object.keys(settings).join(' ')} } privacy { name front avatar }`,
      );
    await owner.mutate('updateSystem', {
      settings: { latchTimeout: null },
      privacy: { name: 'PUBLIC' },
    });
    expect(await state()).toEqual({
      settings: { ...settings, latchTimeout: null },
      privacy: { name: 'PUBLIC', front: 'PRIVATE', avatar: 'PUBLIC' },
    });
    await owner.mutate('updateSystem', { settings: { timeZone: null } });
    expect((await state()).settings.timeZone).toBe('UTC');
    expect(await owner.refused('updateSystem', { privacy: { front: null } })).toMatchObject({
      field: ['input', 'privacy', 'front'],
    });
  });

  test('needs a system', async () => {
    expect(await server.admin.refused('updateSystem', {})).toMatchObject({
      code: 'NOT_FOUND',
      subject: 'System',
    });
  });
});

test("rotating the token ends the old one's requests and subscriptions, and no others", async () => {
  const { id, owner, byToken } = await server.system();
  const other = await server.system();
  const ofOldToken = await Promise.all(
    [id, other.id].map((id) => byToken.subscribe(systemEvents(), { id })),
  );
  const ofSession = await owner.subscribe(systemEvents(), { id });
  await Promise.all([
    upTo(await mark(owner), ofOldToken[0]),
    upTo(await mark(other.owner), ofOldToken[1]),
  ]);

  const { token } = await owner.mutate('rotateSystemToken', undefined, 'token');
  for (const events of ofOldToken) {
    expect(await events.ended).toMatchObject([{ extensions: { reason: 'BAD_CREDENTIAL' } }]);
    expect(events.all).toHaveLength(1);
  }
  expect(await byToken.refused('updateSystem', {})).toMatchObject({ reason: 'BAD_CREDENTIAL' });
  expect(await upTo(await mark(owner.with(token)), ofSession)).toHaveLength(3);
});

test('deleting a system removes all of its data, and nothing else', async () => {
  async function fill() {
    const system = await server.system({ name: 'Orchard' });
    const { id, owner } = system;
    const memberId = await addMember(owner, `Apple of ${id}`);
    const groupId = await addGroup(owner, 'Basket', [memberId]);
    const switchId = await addSwitch(owner, [memberId]);
    await owner.mutate('updateMemberGuildSettings', { guildId: '1', memberId, displayName: 'A' });
    await owner.mutate('updateAutoproxy', { guildId: '1', mode: 'MEMBER', memberId });
    await owner.mutate('createSystemInvitation', { username: 'admin' });
    const outsideId = owner.id.slice(1);
    await server.admin.mutate('linkExternalAccount', { systemId: id, accountId: outsideId });
    await server.admin.mutate('recordExternalMessage', {
      id: outsideId,
      senderId: '1',
      channelId: '1',
      memberId,
    });
    const { message } = await owner.mutate(
      'sendMessage',
      { channelId: await server.channel(), text: 'hi', memberId },
      'message { id }',
    );
    const lookUp = () =>
      server.anonymous.data(`{
        system(id: "${id}") { id } byUuid: system(id: "${system.uuid}") { id }
        systemByAccount(accountId: "${outsideId}") { id }
        member(id: "${memberId}") { id } group(id: "${groupId}") { id } switch(id: "${switchId}") { id }
        outside: proxiedMessage(id: "${outsideId}") { id } proxiedMessage(id: "${message.id}") { id }
      }`);
    return {
      ...system,
      lookUp,
      messageId: message.id,
      traces: new RegExp(`"(Apple of )?(${id}|${memberId}|${groupId})"`),
    };
  }
  async function tablesHolding(traces: RegExp) {
    const [{ dump }] = await server.sql(`
      SELECT json_object_agg(tablename, query_to_xml(format('SELECT json_agg(t) FROM %I t', tablename), false, true, '')) AS dump
      FROM pg_tables WHERE schemaname = 'public'`);
    return Object.keys(dump)
      .filter((table) => traces.test(dump[table]))
      .sort();
  }

  const [doomed, kept] = [await fill(), await fill()];
  const partner = await link(doomed.owner, doomed.id, await server.user());
  const events = await server.anonymous.subscribe(systemEvents(), { id: doomed.id });
  await upTo(await mark(doomed.owner), events);
  const tables = await tablesHolding(doomed.traces);
  expect(tables).toEqual(
    expect.arrayContaining(['GroupMember', 'MemberActivity', 'Message', 'Switch']),
  );
  expect(Object.values(await doomed.lookUp())).not.toContain(null);

  expect(await partner.mutate('deleteSystem', undefined, 'deletedId')).toEqual({
    deletedId: doomed.id,
  });
  // The event log holds only ids, until it is pruned.
  expect(await tablesHolding(doomed.traces)).toEqual(['Event']);
  expect(await tablesHolding(kept.traces)).toEqual(tables);
  expect(new Set(Object.values(await doomed.lookUp()))).toEqual(new Set([null]));
  expect(
    await read(server.anonymous, 'message', doomed.messageId, 'text displayName proxiedAs { id }'),
  ).toEqual({
    text: 'hi',
    displayName: doomed.owner.username,
    proxiedAs: null,
  });
  expect(await events.ended).toMatchObject([{ extensions: { code: 'NOT_FOUND' } }]);
  expect(await doomed.byToken.refused('updateSystem', {})).toMatchObject({
    reason: 'BAD_CREDENTIAL',
  });
  await doomed.owner.mutate('createSystem', {});
});
