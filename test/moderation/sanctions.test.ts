import { describe, expect, test } from 'vitest';
import { history, send } from '../chat/chat.js';
import { createGuild, follow, homeGuild } from '../guilds/guild.js';
import { PASSWORD, useServer } from '../support/server.js';

const server = useServer();
const MODERATING = { rules: ['+sp.guild.mod.*'] };
const REPORT = 'report { id targetId }';

test('kick, ban and mute reach only lower members; a warning reaches anyone', async () => {
  const guild = await createGuild(server);
  const [low, middle] = [await guild.role(), await guild.role(MODERATING)];
  const moderator = await guild.member(middle);
  const [equal, higher] = [await guild.member(middle), await guild.member(await guild.role())];
  const lower = await guild.member(low);
  await guild.admit(server.admin);
  for (const action of ['muteUser', 'kickUser', 'banUser']) {
    for (const target of [equal, higher, guild.owner]) {
      expect((await moderator.refused(action, guild.against(target))).reason).toBe('OUTRANKED');
    }
    expect((await moderator.refused(action, guild.against(moderator))).reason).toBe('SELF_TARGET');
    expect((await server.admin.refused(action, guild.against(lower))).reason).toBe('OUTRANKED');
  }
  expect(await guild.read('reports { totalCount }')).toEqual({ reports: { totalCount: 0 } });
  await moderator.mutate('reportUser', guild.against(guild.owner));
  await moderator.mutate('muteUser', guild.against(lower));
  await guild.owner.mutate('muteUser', guild.against(higher));
  expect((await moderator.refused('unmuteUser', guild.against(higher))).reason).toBe('OUTRANKED');
});

test('Discord’s kick and ban permissions grant nothing', async () => {
  const guild = await createGuild(server);
  const role = await guild.role({ permissions: ['KICK_MEMBERS', 'BAN_MEMBERS'] });
  const [holder, target] = [await guild.member(role), await guild.member()];
  for (const action of ['kickUser', 'banUser']) {
    expect((await holder.refused(action, guild.against(target))).reason).toBe('MISSING_PERMISSION');
  }
});

test.each([
  ['mute', 'MUTED'],
  ['ban', 'BANNED'],
])('a %s stops every way of speaking until it is lifted', async (verb, reason) => {
  const { admin } = server;
  const [home, channelId] = [await homeGuild(server), await server.channel()];
  const { owner: user } = await server.system();
  const apple = { name: 'Apple', proxyTags: [{ prefix: 'A:' }] };
  const memberId = (await user.mutate('createMember', apple, 'member { id }')).member.id;
  await home.overwrite(channelId, user.id, { allow: ['SEND_MESSAGES', 'ADD_REACTIONS'] });
  const { id } = await send(user, channelId, 'A:early');
  const action = { guildId: home.id, messageId: id, reason: 'spam' };
  expect((await admin.mutate(`${verb}User`, action, REPORT)).report.targetId).toBe(user.id);

  const again = await server.anonymous.login(user.username, PASSWORD);
  const attempts = [
    ['sendMessage', { channelId, text: 'plain' }],
    ['sendMessage', { channelId, text: 'A:tagged' }],
    ['sendMessage', { channelId, text: 'named', memberId }],
    ['updateMessage', { id, text: 'edited' }],
    ['setMessageMember', { id }],
    ['addReaction', { messageId: id, emoji: '🍎' }],
    ['createInvite', { guildId: home.id }],
  ] as const;
  for (const [name, input] of attempts) {
    expect((await again.refused(name, input)).reason, name).toBe(reason);
  }
  expect(await history(user, channelId)).toEqual(['early']);

  await admin.mutate(`un${verb}User`, home.against(user));
  expect((await admin.refused(`un${verb}User`, home.against(user))).code).toBe('NOT_FOUND');
  await send(await server.anonymous.login(user.username, PASSWORD), channelId, 'A:back');
  expect(await history(user, channelId)).toEqual(['early', 'back']);
});

test('a kicked user is back in the home guild at the next login, without roles', async () => {
  const [home, channelId] = [await homeGuild(server), await server.channel()];
  const user = await home.member(await home.role());
  await server.admin.mutate('kickUser', home.against(user));
  expect((await user.refused('sendMessage', { channelId, text: 'x' })).reason).toBe('NOT_A_MEMBER');
  expect((await server.admin.refused('kickUser', home.against(user))).code).toBe('NOT_FOUND');
  await send(await server.anonymous.login(user.username, PASSWORD), channelId, 'back');
  expect(await home.read('viewerMember { roles { id } }', user)).toEqual({
    viewerMember: { roles: [] },
  });
});

describe('a mute', () => {
  test('outlasts leaving, and holds in its own guild alone', async () => {
    const guild = await createGuild(server);
    const [user, channelId] = [await guild.member(), await guild.channel()];
    await guild.owner.mutate('muteUser', guild.against(user));
    await user.mutate('leaveGuild', { id: guild.id });
    await guild.admit(user);
    expect((await user.refused('sendMessage', { channelId, text: 'x' })).reason).toBe('MUTED');
    await send(user, await server.channel(), 'elsewhere');
    const asked = `member(userId: "${user.id}") { isMuted }`;
    const viewers = [user, guild.owner, await guild.member()];
    const answers = await Promise.all(viewers.map((viewer) => guild.read(asked, viewer)));
    expect(answers.map(({ member }) => member.isMuted)).toEqual([true, true, null]);
  });

  test('keeps an administrator from posting through the modlog, a join text or a name', async () => {
    const guild = await createGuild(server);
    const muted = await guild.member(await guild.role({ permissions: ['ADMINISTRATOR'] }));
    await guild.owner.mutate('muteUser', guild.against(muted));
    const attempts = {
      reportUser: guild.against(guild.owner),
      unmuteUser: guild.against(muted),
      updateModerationSettings: { guildId: guild.id, joinText: 'Hear me' },
      setNickname: { guildId: guild.id, userId: muted.id, nickname: 'Hear me' },
      createChannel: { guildId: guild.id, name: 'Hear me' },
    };
    for (const [name, input] of Object.entries(attempts)) {
      expect((await muted.refused(name, input)).reason, name).toBe('MUTED');
    }
  });
});

describe('a ban', () => {
  test('bars a non-member until each of its reports is revoked, and stays on record', async () => {
    const guild = await createGuild(server);
    const banner = await guild.member(await guild.role({ rules: ['+sp.guild.mod.ban'] }));
    const user = await server.user();
    const ban = async () => (await banner.mutate('banUser', guild.against(user), REPORT)).report.id;
    const bans = [await ban(), await ban()];
    for (const id of bans) {
      expect((await user.refused('joinGuild', { code: guild.code })).reason).toBe('BANNED');
      await banner.mutate('revokeReport', { id, reason: 'mistake' });
    }
    await guild.admit(user);
    expect((await banner.refused('revokeReport', { id: bans[0] })).reason).toBe('ALREADY_DONE');
    const { reports } = await guild.read(
      'reports { nodes { inForce revokeReason revokedBy { id } } }',
    );
    const revoked = { inForce: false, revokeReason: 'mistake', revokedBy: { id: banner.id } };
    expect(reports.nodes).toEqual([revoked, revoked]);
  });

  test('and a mute run out, and their target is told', async () => {
    const guild = await createGuild(server);
    const [user, channelId] = [await guild.member(), await guild.channel()];
    const selection = '... on ReportExpired { report { type inForce } }';
    const events = await follow(user, 'viewerEvents', selection);
    for (const action of ['muteUser', 'banUser']) {
      await guild.owner.mutate(action, guild.against(user, { durationSeconds: 1 }));
    }
    await events.until(({ report }) => report);
    await events.until(({ report }) => report);
    expect(events.all.flatMap(({ report }) => report ?? [])).toEqual(
      expect.arrayContaining(['MUTE', 'BAN'].map((type) => ({ type, inForce: false }))),
    );
    await send(await guild.admit(user), channelId, 'back');
  });
});

test('acting on a message needs one of this guild that the moderator may read', async () => {
  const guild = await createGuild(server);
  const [moderator, user] = [
    await guild.member(await guild.role(MODERATING)),
    await guild.member(),
  ];
  for (const channelId of [await server.channel(), await guild.privateChannel(user.id)]) {
    const { id: messageId } = await send(user, channelId, 'hi');
    const input = { guildId: guild.id, messageId, reason: 'spam' };
    expect(await moderator.refused('banUser', input)).toMatchObject({
      code: 'NOT_FOUND',
      field: ['input', 'messageId'],
    });
  }
});

test.each([
  ['ban', 'BANNED'],
  ['mute', 'MUTED'],
])('under a %s in the home guild, a flair can only be cleared', async (verb, reason) => {
  const [home, user] = [await homeGuild(server), await server.user()];
  await user.mutate('updateUser', { id: user.id, flair: 'old' });
  await server.admin.mutate(`${verb}User`, home.against(user));
  expect(await user.refused('updateUser', { id: user.id, flair: 'new' })).toMatchObject({ reason });
  await user.mutate('updateUser', { id: user.id, flair: null, email: 'a@example.org' });
});
