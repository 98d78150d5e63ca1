import { describe, expect, test } from 'vitest';
import { createGuild } from '../guilds/guild.js';
import { useServer } from '../support/server.js';
import { readMessage, send } from './chat.js';

const server = useServer();

/** Apple speaks as "[text]" and Pear as "P:text". */
async function orchard(input: object = {}) {
  const { id, owner, byToken } = await server.system(input);
  const guildId = server.homeGuildId;
  const channelId = await server.channel();
  const add = async (name: string, tag: object) =>
    (await owner.mutate('createMember', { name, proxyTags: [tag] }, 'member { id }')).member.id;
  return {
    id,
    owner,
    byToken,
    guildId,
    channelId,
    apple: await add('Apple', { prefix: '[', suffix: ']' }),
    pear: await add('Pear', { prefix: 'P:' }),
    autoproxy: (mode: string, memberId?: string) =>
      owner.mutate('updateAutoproxy', { guildId, mode, memberId }),
    /** Sends a message and tells who said what. */
    async say(text: string, fields: object = {}) {
      const message = await send(owner, channelId, text, fields, 'text proxiedAs { name }');
      return `${message.proxiedAs?.name ?? 'account'}|${message.text}`;
    },
    async system(selection: string) {
      return (await owner.data(`{ viewer { system { ${selection} } } }`)).viewer.system;
    },
  };
}

describe('tags', () => {
  test('follow changes to members and to the case setting at once', async () => {
    const { owner, say, apple, pear } = await orchard();
    expect([await say('[hi]'), await say('p:hi'), await say('[]')]).toEqual([
      'Apple|hi',
      'account|p:hi',
      'account|[]',
    ]);
    await owner.mutate('updateSystem', { settings: { caseSensitiveProxyTags: false } });
    expect(await say('p:hi')).toBe('Pear|hi');
    await owner.mutate('updateMember', { id: pear, proxyTags: [{ suffix: '-p' }] });
    await owner.mutate('deleteMember', { id: apple });
    expect([await say('hi -p'), await say('[hi]')]).toEqual(['Pear|hi', 'account|[hi]']);
  });

  test('stay with keepProxy, which also adds them under autoproxy, unless the guild differs', async () => {
    const { owner, guildId, say, autoproxy, apple } = await orchard();
    await owner.mutate('updateMember', { id: apple, keepProxy: true });
    await autoproxy('MEMBER', apple);
    expect([await say('[ hi ]'), await say('hi')]).toEqual(['Apple|[ hi ]', 'Apple|[hi]']);
    await owner.mutate('updateMemberGuildSettings', { guildId, memberId: apple, keepProxy: false });
    expect([await say('[ hi ]'), await say('hi')]).toEqual(['Apple|hi', 'Apple|hi']);
  });
});

describe('autoproxy', () => {
  test('MEMBER speaks when no tag does, even if disabled, but never for a blank', async () => {
    const { owner, say, autoproxy, apple } = await orchard();
    await owner.mutate('updateMember', { id: apple, autoproxyEnabled: false });
    await autoproxy('MEMBER', apple);
    expect([await say('hi'), await say('P:hi'), await say(' ')]).toEqual([
      'Apple|hi',
      'Pear|hi',
      'account| ',
    ]);
    await autoproxy('OFF');
    expect(await say('hi')).toBe('account|hi');
  });

  test('FRONT follows the first member of the latest switch', async () => {
    const { owner, say, autoproxy, apple, pear } = await orchard();
    await autoproxy('FRONT');
    expect(await say('hi')).toBe('account|hi');
    await owner.mutate('logSwitch', { memberIds: [pear, apple] });
    expect(await say('hi')).toBe('Pear|hi');
    await owner.mutate('updateMember', { id: pear, autoproxyEnabled: false });
    expect(await say('hi')).toBe('account|hi');
    await owner.mutate('logSwitch', { memberIds: [apple] });
    expect(await say('hi')).toBe('Apple|hi');
    await owner.mutate('logSwitch', { memberIds: [] });
    expect(await say('hi')).toBe('account|hi');
  });

  test('LATCH follows the member last proxied in this mode', async () => {
    const { owner, say, autoproxy, pear } = await orchard();
    await say('[before]');
    await autoproxy('LATCH');
    const said = [
      await say('a'),
      await say('[b]'),
      await say('c'),
      await say('P:d'),
      await say('e'),
    ];
    expect(said).toEqual(['account|a', 'Apple|b', 'Apple|c', 'Pear|d', 'Pear|e']);
    await owner.mutate('updateMember', { id: pear, autoproxyEnabled: false });
    expect(await say('f')).toBe('account|f');
  });

  test('a latch holds for messages that are sent together', async () => {
    const { owner, channelId, autoproxy } = await orchard();
    await autoproxy('LATCH');
    const fields = 'id text proxiedAs { name }';
    const messages = await Promise.all(
      ['[tagged]', 'plain', 'P:tagged', 'plain', '[tagged]', 'plain'].map((text) =>
        send(owner, channelId, text, {}, fields),
      ),
    );
    let latched = null;
    for (const { text, proxiedAs } of messages.sort((a, b) => a.id.localeCompare(b.id))) {
      if (text === 'tagged') latched = proxiedAs;
      expect(proxiedAs).toEqual(latched);
    }
  });

  test.each([
    [undefined, 6 * 3600 - 60, 'Apple|hi'],
    [undefined, 6 * 3600 + 60, 'account|hi'],
    [120, 180, 'account|hi'],
    [0, 1e8, 'Apple|hi'],
  ])('a latch with the timeout %s, %i s old, gives %s', async (latchTimeout, age, expected) => {
    const { id, say, autoproxy } = await orchard({ settings: { latchTimeout } });
    await autoproxy('LATCH');
    await say('[latch]');
    await server.sql(
      'UPDATE "Autoproxy" SET "lastLatchAt" = now() - make_interval(secs => $2) WHERE "systemId" = $1',
      [id, age],
    );
    server.services.store.onGap();
    expect(await say('hi')).toBe(expected);
  });

  test('one backslash skips it, two clear the latch, three turn it off', async () => {
    const { owner, guildId, say, system, autoproxy, pear } = await orchard();
    await owner.mutate('updateMember', { id: pear, proxyTags: [{ suffix: '-p' }] });
    const state = async () =>
      (await system(`autoproxy(guildId: "${guildId}") { mode member { name } }`)).autoproxy;
    await autoproxy('LATCH');
    await say('[latch]');
    expect([await say('\\a'), await say('b')]).toEqual(['account|\\a', 'Apple|b']);
    expect(await say('\\c -p')).toBe('Pear|\\c');
    expect(await say('\\\\d -p')).toBe('account|\\\\d -p');
    expect(await state()).toEqual({ mode: 'LATCH', member: null });

    await autoproxy('MEMBER', pear);
    expect([await say('\\\\e'), await say('f')]).toEqual(['account|\\\\e', 'Pear|f']);
    expect(await say('\\\\\\g -p')).toBe('account|\\\\\\g -p');
    expect(await state()).toEqual({ mode: 'OFF', member: null });
  });

  test('and turning proxying off hold for one guild', async () => {
    const { owner, guildId, say, autoproxy, apple } = await orchard();
    const elsewhere = { channelId: await (await createGuild(server, owner)).channel() };
    await autoproxy('MEMBER', apple);
    expect([await say('hi'), await say('hi', elsewhere)]).toEqual(['Apple|hi', 'account|hi']);
    await owner.mutate('updateSystemGuildSettings', { guildId, proxyingEnabled: false });
    expect([await say('[hi]'), await say('[hi]', elsewhere)]).toEqual(['account|[hi]', 'Apple|hi']);
  });
});

test.each([
  ['OFF', []],
  ['NEW', [['Pear'], ['Apple']]],
  ['ADD', [['Apple', 'Pear']]],
])('proxySwitch %s leaves the switches %j', async (proxySwitch, expected) => {
  const { say, system } = await orchard({ settings: { proxySwitch } });
  for (const text of ['[a]', '[b]', 'plain', 'P:c']) await say(text);
  const { switches } = await system('switches { nodes { members { name } } }');
  expect(switches.nodes.map(({ members }) => members.map(({ name }) => name))).toEqual(expected);
});

test('the nearest name, tag and avatar are used, private or not, and then frozen', async () => {
  const { owner, guildId, channelId, apple } = await orchard();
  const url = (name: string) => `https://example.com/${name}.png`;
  const system = (input) => owner.mutate('updateSystem', input);
  const member = (input) => owner.mutate('updateMember', { id: apple, ...input });
  const systemHere = (input) => owner.mutate('updateSystemGuildSettings', { guildId, ...input });
  const memberHere = (input) =>
    owner.mutate('updateMemberGuildSettings', { guildId, memberId: apple, ...input });
  const privacy = { name: 'PRIVATE', avatar: 'PRIVATE' };
  const steps = [
    [system, { tag: '|S', avatarUrl: url('s') }, 'Apple |S', 's'],
    [systemHere, { tag: '|G', avatarUrl: url('g') }, 'Apple |G', 'g'],
    [member, { displayName: '$& {tag}', avatarUrl: url('m'), privacy }, '$& {tag} |G', 'm'],
    [member, { displayName: 'Red', proxyAvatarUrl: url('p') }, 'Red |G', 'p'],
    [memberHere, { displayName: 'Nick', avatarUrl: url('n') }, 'Nick |G', 'n'],
    [system, { settings: { nameFormat: '{tag} {name}' } }, '|G Nick', 'n'],
    [systemHere, { tagEnabled: false }, 'Nick', 'n'],
    [systemHere, { nameFormat: '~{name}~' }, '~Nick~', 'n'],
  ] as const;
  const sent: string[] = [];
  for (const [change, input] of steps) {
    await change(input);
    sent.push((await send(owner, channelId, '[hi]')).id);
  }
  expect(
    await Promise.all(sent.map((id) => readMessage(server.anonymous, id, 'displayName avatarUrl'))),
  ).toEqual(steps.map(([, , displayName, avatar]) => ({ displayName, avatarUrl: url(avatar) })));
});

test('an explicit member, or null, overrules tags, and must be the sender’s own', async () => {
  const { owner, byToken, channelId, say, pear } = await orchard();
  expect(await say('[hi]', { memberId: pear })).toBe('Pear|[hi]');
  expect(await say('[hi]', { memberId: null })).toBe('account|[hi]');
  const input = { channelId, text: 'hi', memberId: pear };
  const { owner: stranger } = await server.system();
  expect((await stranger.refused('sendMessage', input)).reason).toBe('NOT_YOURS');
  expect((await server.admin.refused('sendMessage', input)).code).toMatch(/FORBIDDEN|NOT_FOUND/);
  expect((await byToken.refused('sendMessage', input)).reason).toBe('WRONG_CREDENTIAL_KIND');
  const { id } = await send(stranger, channelId, 'hi');
  expect((await stranger.refused('setMessageMember', { id, memberId: pear })).reason).toBe(
    'NOT_YOURS',
  );
  expect((await owner.refused('setMessageMember', { id, memberId: pear })).reason).toBe(
    'NOT_YOURS',
  );
});

test('the member of a sent message can be changed, and an edit is not matched again', async () => {
  const { owner, channelId, pear } = await orchard();
  const { id } = await send(owner, channelId, '[hi]');
  const read = () => readMessage(server.anonymous, id, 'text displayName authorId');
  await owner.mutate('setMessageMember', { id, memberId: pear });
  await owner.mutate('updateMessage', { id, text: '[edited]' });
  expect(await read()).toEqual({ text: '[edited]', displayName: 'Pear', authorId: owner.id });
  await owner.mutate('setMessageMember', { id });
  expect((await read()).displayName).toBe(owner.username);
});

test('who sent a proxied message is told to its readers and its system alone', async () => {
  const { owner, byToken, apple } = await orchard();
  const guild = await createGuild(server, owner);
  const channelId = await guild.channel();
  const [proxied, plain] = [await send(owner, channelId, '[a]'), await send(owner, channelId, 'b')];
  const lookUp = async (viewer, { id }) =>
    (await viewer.data(`{ proxiedMessage(id: "${id}") { senderId member { id } } }`))
      .proxiedMessage;
  const expected = { senderId: owner.id, member: { id: apple } };
  expect(await lookUp(await guild.member(), proxied)).toEqual(expected);
  expect(await lookUp(byToken, proxied)).toEqual(expected);
  expect(await lookUp(server.admin, proxied)).toBeNull();
  expect(await lookUp(owner, plain)).toBeNull();
});
