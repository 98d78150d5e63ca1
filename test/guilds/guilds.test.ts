import { describe, expect, test } from 'vitest';
import { readChannel, readMessage, send } from '../chat/chat.js';
import { useServer } from '../support/server.js';
import { createGuild, ids } from './guild.js';

const server = useServer();

describe('a guild', () => {
  test('is patched field by field, and hidden from outsiders, server admins too', async () => {
    const guild = await createGuild(server);
    const { id, owner } = guild;
    const [voice, text] = [await guild.channel({ type: 'VOICE' }), await guild.channel()];
    await owner.mutate('updateGuild', { id, name: 'Grove', description: 'x', afkChannelId: voice });
    await owner.mutate('updateGuild', { id, description: null });
    const selection = 'name description afkChannel { id }';
    const expected = { name: 'Grove', description: null, afkChannel: { id: voice } };
    expect(await guild.read(selection)).toEqual(expected);
    for (const patch of [{ name: null }, { name: ' ' }, { afkChannelId: text }, { iconUrl: 'x' }]) {
      const { field } = await owner.refused('updateGuild', { id, ...patch });
      expect(field).toEqual(['input', ...Object.keys(patch)]);
    }
    await owner.mutate('deleteChannel', { id: voice });
    expect(await guild.read(selection)).toEqual({ ...expected, afkChannel: null });
    expect(await guild.read('name', server.admin)).toBeNull();
  });

  test('is handed to a member before its owner can leave', async () => {
    const guild = await createGuild(server);
    const { id, owner } = guild;
    const heir = await guild.member();
    expect((await owner.refused('leaveGuild', { id })).reason).toBe('STILL_NEEDED');
    const toOutsider = await owner.refused('transferGuild', { id, ownerId: server.admin.id });
    expect(toOutsider.code).toBe('NOT_FOUND');
    await owner.mutate('transferGuild', { id, ownerId: heir.id });
    expect((await owner.refused('deleteGuild', { id })).reason).toBe('NOT_YOURS');
    await owner.mutate('leaveGuild', { id });
    expect(await guild.read('owner { id } memberCount', heir)).toEqual({
      owner: { id: heir.id },
      memberCount: 1,
    });
  });

  test('takes everything along when deleted, unless it is the home guild', async () => {
    const guild = await createGuild(server);
    const { id, owner, code } = guild;
    const message = await send(owner, await guild.channel(), 'hi');
    expect(await readMessage(owner, message.id)).toEqual({ text: 'hi' });
    await owner.mutate('deleteGuild', { id });
    expect(await readMessage(owner, message.id)).toBeNull();
    expect(
      await owner.data(`{ invite(code: "${code}") { uses } viewer { guilds { id } } }`),
    ).toEqual({ invite: null, viewer: { guilds: [{ id: server.homeGuildId }] } });
    const home = await server.admin.refused('deleteGuild', { id: server.homeGuildId });
    expect(home.reason).toBe('STILL_NEEDED');
  });

  test('pages its members, who may name themselves', async () => {
    const guild = await createGuild(server);
    const [ann, bob] = [await guild.member(), await guild.member()];
    const naming = { guildId: guild.id, userId: ann.id };
    await ann.mutate('setNickname', { ...naming, nickname: 'Annie' });
    const tooLong = await ann.refused('setNickname', { ...naming, nickname: 'x'.repeat(33) });
    expect(tooLong.field).toEqual(['input', 'nickname']);
    const page = 'nodes { nickname user { id } } pageInfo { hasNextPage }';
    const { members } = await guild.read(
      `members(first: 1, after: "${guild.owner.id}") { ${page} }`,
      bob,
    );
    expect(members).toEqual({
      nodes: [{ nickname: 'Annie', user: { id: ann.id } }],
      pageInfo: { hasNextPage: true },
    });
  });
});

describe('an invite', () => {
  const invite = async (creator, input: object) =>
    (await creator.mutate('createInvite', input, 'invite { code }')).invite.code;

  test('admits no more than its uses, even at once, and a member uses none', async () => {
    const guild = await createGuild(server);
    const code = await invite(guild.owner, { guildId: guild.id, maxUses: 2 });
    await guild.owner.mutate('joinGuild', { code });
    const users = await Promise.all(Array.from({ length: 4 }, () => server.user()));
    const answers = await Promise.all(
      users.map((user) =>
        user.graphql(`mutation { joinGuild(input: { code: "${code}" }) { __typename } }`),
      ),
    );
    const codes = answers.flatMap(({ errors }) => errors?.[0].extensions.code ?? []);
    expect(codes).toEqual(['NOT_FOUND', 'NOT_FOUND']);
    expect(await guild.read('memberCount')).toEqual({ memberCount: 3 });
  });

  test('is listed to its creator and to managers, until it expires or is deleted', async () => {
    const guild = await createGuild(server);
    const member = await guild.member();
    const expiring = await invite(member, { guildId: guild.id, durationSeconds: 600 });
    const deleted = await invite(member, { guildId: guild.id });
    const listed = async (viewer) =>
      (await guild.read('invites { code }', viewer)).invites.map(({ code }) => code);
    expect(await listed(member)).toEqual([expiring, deleted]);
    expect(await listed(guild.owner)).toEqual([guild.code, expiring, deleted]);

    await server.sql(`UPDATE "Invite" SET "expiresAt" = now() - interval '1 s' WHERE "code" = $1`, [
      expiring,
    ]);
    await member.mutate('deleteInvite', { code: deleted });
    expect(await listed(guild.owner)).toEqual([guild.code]);
    for (const code of [expiring, deleted]) {
      expect((await server.admin.refused('joinGuild', { code })).code).toBe('NOT_FOUND');
    }
  });

  test('shows a preview without moderation rules', async () => {
    const guild = await createGuild(server);
    const rule = { guildId: guild.id, rule: '-sp.chat.*', roleIds: [guild.id] };
    await guild.owner.mutate('applyModerationRule', rule);
    const query = `{ invite(code: "${guild.code}") { guild { memberCount everyoneRole { rules } } } }`;
    expect((await server.anonymous.data(query)).invite.guild).toEqual({
      memberCount: 1,
      everyoneRole: { rules: [] },
    });
  });
});

test('roles keep positions without gaps, above an @everyone that stays', async () => {
  const guild = await createGuild(server);
  const { owner } = guild;
  async function order() {
    const { roles } = await guild.read('roles { name position }');
    expect(roles.map(({ position }) => position)).toEqual([...roles.keys()]);
    return roles.map(({ name }) => name).join(' ');
  }
  const [a, b] = [await guild.role({ name: 'a' }), await guild.role({ name: 'b' })];
  const c = await guild.role({ name: 'c', position: undefined });
  expect(await order()).toBe('@everyone c a b');
  await owner.mutate('updateRole', { id: c, position: 99 });
  await owner.mutate('updateRole', { id: b, position: 1 });
  expect(await order()).toBe('@everyone b a c');

  const member = await guild.member(c, a, b);
  await owner.mutate('deleteRole', { id: a });
  expect(await order()).toBe('@everyone b c');
  const { viewerMember } = await guild.read('viewerMember { roles { id } }', member);
  expect(ids(viewerMember.roles)).toEqual([b, c]);

  const { id } = guild;
  expect((await owner.refused('deleteRole', { id })).reason).toBe('STILL_NEEDED');
  expect((await owner.refused('updateRole', { id, position: 1 })).code).toBe('BAD_USER_INPUT');
  expect((await owner.refused('updateRole', { id: b, position: 0 })).code).toBe('BAD_USER_INPUT');
  const foreign = { guildId: id, userId: member.id, roleIds: [server.homeGuildId] };
  expect((await owner.refused('grantRoles', foreign)).field).toEqual(['input', 'roleIds', 0]);
});

describe('a channel', () => {
  test('starts with a copy of its category’s overwrites, and outlives the category', async () => {
    const guild = await createGuild(server);
    const overwrites = [{ targetId: guild.id, deny: ['VIEW_CHANNEL'] }];
    const parentId = await guild.channel({ type: 'CATEGORY', overwrites });
    const id = await guild.channel({ parentId });
    const read = () => readChannel(guild.owner, id, 'parent { id } overwrites { targetId deny }');
    expect(await read()).toEqual({ parent: { id: parentId }, overwrites });
    await guild.owner.mutate('deleteChannel', { id: parentId });
    expect(await read()).toEqual({ parent: null, overwrites });
  });

  test('refuses bad parents and overwrites, and nothing is made', async () => {
    const guild = await createGuild(server);
    const targetId = guild.id;
    const category = await guild.channel({ type: 'CATEGORY' });
    const cases = [
      [{ parentId: await server.channel({ type: 'CATEGORY' }) }, 'parentId'],
      [{ parentId: category, type: 'CATEGORY' }, 'parentId'],
      [{ overwrites: [{ targetId }, { targetId }] }, 'overwrites'],
      [{ overwrites: [{ targetId: server.admin.id }] }, 'overwrites.0.targetId'],
      [{ overwrites: [{ targetId, allow: ['SPEAK'], deny: ['SPEAK'] }] }, 'overwrites.0.deny'],
    ] as const;
    for (const [input, path] of cases) {
      const fields = { guildId: guild.id, name: 'new', ...input };
      const { field } = await guild.owner.refused('createChannel', fields);
      expect(field.join('.')).toBe(`input.${path}`);
    }
    expect(await guild.read('channels { id }')).toEqual({ channels: [{ id: category }] });
  });

  test('of the home guild has a plain, unique name, and any server admin may manage it', async () => {
    const admin = await server.user();
    await server.admin.mutate('updateUser', { id: admin.id, isAdmin: true });
    const input = { guildId: server.homeGuildId, name: 'general' };
    await admin.mutate('createChannel', input);
    const id = await server.channel();
    expect((await admin.refused('createChannel', input)).reason).toBe('NAME_TAKEN');
    expect((await admin.refused('updateChannel', { id, name: 'general' })).reason).toBe(
      'NAME_TAKEN',
    );
    expect((await admin.refused('updateChannel', { id, name: 'a b' })).reason).toBe('INVALID_NAME');
    await admin.mutate('deleteMessage', await send(server.admin, id, 'hi'));
  });
});
