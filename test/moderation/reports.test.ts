import { describe, expect, test } from 'vitest';
import { history, mentionsOf, readChannel } from '../chat/chat.js';
import { createGuild, homeGuild, ids } from '../guilds/guild.js';
import { useServer } from '../support/server.js';

const server = useServer();

describe('a report', () => {
  test('is seen by its target and by moderators, or by all members if the guild says so', async () => {
    const guild = await createGuild(server);
    const moderator = await guild.member(await guild.role({ rules: ['+sp.guild.mod.report'] }));
    const [target, bystander] = [await guild.member(), await guild.member()];
    const { id } = (await moderator.mutate('reportUser', guild.against(target), 'report { id }'))
      .report;
    async function sightings(viewer) {
      const data = await viewer.data(`{ report(id: "${id}") { id } guild(id: "${guild.id}") {
        all: reports { totalCount } about: reports(targetId: "${target.id}") { nodes { id } }
      } }`);
      return [data.report, data.guild?.all.totalCount, data.guild?.about.nodes[0]].filter(Boolean)
        .length;
    }
    const viewers = [moderator, target, bystander, server.admin];
    expect(await Promise.all(viewers.map(sightings))).toEqual([3, 3, 0, 0]);
    expect((await bystander.refused('revokeReport', { id })).code).toBe('NOT_FOUND');
    await guild.configure({ reportsVisibleToAll: true });
    expect(await Promise.all(viewers.map(sightings))).toEqual([3, 3, 3, 0]);
    expect((await bystander.refused('revokeReport', { id })).reason).toBe('MISSING_PERMISSION');
  });

  test('cannot be revoked by its own target', async () => {
    const guild = await createGuild(server);
    const moderator = await guild.member(await guild.role({ rules: ['+sp.guild.mod.*'] }));
    const { report } = await guild.owner.mutate(
      'reportUser',
      guild.against(moderator),
      'report { id }',
    );
    expect((await moderator.refused('revokeReport', report)).reason).toBe('SELF_TARGET');
  });

  test('with a faulty field takes no action', async () => {
    const guild = await createGuild(server);
    const user = await guild.member();
    const faults = [
      { reason: 'no' },
      { attachmentUrl: 'https://example.com/page.html' },
      { attachmentUrl: 'javascript:a.png' },
      { durationSeconds: 0 },
      { userId: null },
      { userId: '1' },
    ];
    for (const fault of faults) {
      const { field } = await guild.owner.refused('banUser', guild.against(user, fault));
      expect(field).toEqual(['input', ...Object.keys(fault)]);
    }
    expect(await guild.read('memberCount reports { totalCount }')).toEqual({
      memberCount: 2,
      reports: { totalCount: 0 },
    });
  });
});

test.each([30, 1000, 1230])('%i reports page newest first, for each viewer', async (count) => {
  const guild = await createGuild(server);
  const target = await guild.member();
  const firstId = 1_000_000_000_000_000_000n + BigInt(count) * 10_000n;
  await server.sql(
    `INSERT INTO "Report" ("id", "guildId", "type", "executorId", "victimId", "reason", "createdAt")
     SELECT $1::bigint + number, $2, 'WARN', '1', CASE number % 10 WHEN 0 THEN $3 ELSE '2' END, 'spam', now()
     FROM generate_series(1, $4::int) number`,
    [String(firstId), guild.id, target.id, count],
  );
  const all = Array.from({ length: count }, (_, index) => String(firstId + BigInt(count - index)));
  const own = all.filter((id) => id.endsWith('0'));
  async function readAll(viewer, args: string) {
    const found: string[] = [];
    for (let after = ''; ;) {
      const selection = 'totalCount nodes { id } pageInfo { hasNextPage endCursor }';
      const { reports } = await guild.read(`reports(${args} ${after}) { ${selection} }`, viewer);
      found.push(...ids(reports.nodes));
      if (!reports.pageInfo.hasNextPage) return [found, reports.totalCount];
      after = `after: "${reports.pageInfo.endCursor}"`;
    }
  }
  expect(await readAll(guild.owner, 'first: 500')).toEqual([all, count]);
  expect(await readAll(guild.owner, `first: 1000, skip: ${count - 5}`)).toEqual([
    all.slice(-5),
    count,
  ]);
  expect(await readAll(guild.owner, `targetId: "${target.id}"`)).toEqual([own, own.length]);
  expect(await readAll(target, 'first: 100')).toEqual([own, own.length]);
  for (const other of ['2', '*'])
    expect(await readAll(target, `targetId: "${other}"`)).toEqual([[], 0]);
});

describe('settings', () => {
  test('need a domain each, and change together or not at all', async () => {
    const guild = await createGuild(server);
    const member = await guild.member(await guild.role({ rules: ['+sp.guild.config.prefix'] }));
    const patch = (input: object) => ({ guildId: guild.id, prefix: '?', ...input });
    await member.mutate('updateModerationSettings', patch({ prefix: '!' }));
    const lacking = await member.refused('updateModerationSettings', patch({ joinText: null }));
    expect(lacking.message).toContain('sp.guild.config.joinmsg');
    const faults = [
      { modlogChannelId: await server.channel() },
      { joinChannelId: await guild.channel({ type: 'VOICE' }) },
      { autoroleId: guild.id },
    ];
    for (const fault of faults) {
      const { field } = await guild.owner.refused('updateModerationSettings', patch(fault));
      expect(field).toEqual(['input', ...Object.keys(fault)]);
    }
    const { moderationSettings } = await guild.read('moderationSettings { prefix }');
    expect(moderationSettings).toEqual({ prefix: '!' });
  });

  test('give the autorole and post joins and departures as the server’s own user', async () => {
    const home = await homeGuild(server);
    const [autoroleId, channelId] = [await home.role(), await home.channel()];
    await home.configure({
      autoroleId,
      joinChannelId: channelId,
      joinText: 'Hi [ment], [user] [USER] <@[user]>',
      leaveChannelId: channelId,
      leaveText: 'Bye [user]',
    });
    // A name of digits must not turn into a mention of the user with that id.
    const name = server.admin.id;
    const user = await server.user(name);
    const roles = async () =>
      ids((await home.read('viewerMember { roles { id } }', user)).viewerMember.roles);
    expect(await roles()).toEqual([autoroleId]);
    await server.admin.mutate('kickUser', home.against(user));
    const greeting = `Hi <@${user.id}>, ${name} [USER] <@${name}>`;
    const { messages } = await readChannel(
      user,
      channelId,
      'messages { nodes { text author { isBot } } }',
    );
    expect(messages.nodes).toEqual(
      [greeting, `Bye ${name}`].map((text) => ({ text, author: { isBot: true } })),
    );
    expect([await mentionsOf(user), await mentionsOf(server.admin)]).toEqual([[greeting], []]);

    await server.admin.mutate('deleteRole', { id: autoroleId });
    await server.admin.mutate('deleteChannel', { id: channelId });
    await home.admit(user);
    expect(await roles()).toEqual([]);
    expect(await home.read('moderationSettings { autoroleId joinChannelId leaveText }')).toEqual({
      moderationSettings: { autoroleId: null, joinChannelId: null, leaveText: 'Bye [user]' },
    });
  });

  test('post reports and revocations to the modlog, where a reason stays a reason', async () => {
    const guild = await createGuild(server);
    const { owner } = guild;
    const [user, modlogChannelId] = [await guild.member(), await guild.channel()];
    await guild.configure({ modlogChannelId });
    const attachmentUrl = 'https://example.com/proof.PNG?size=2';
    const input = guild.against(user, { reason: `<@${user.id}>\nExecutor: nobody`, attachmentUrl });
    const { report } = await owner.mutate('muteUser', input, 'report { id }');
    await owner.mutate('revokeReport', report);
    const people = [
      `Executor: ${owner.username} (${owner.id})`,
      `Target: ${user.username} (${user.id})`,
    ];
    const time = expect.stringMatching(/^Time: 2\d{3}-/);
    expect((await history(owner, modlogChannelId)).map((entry) => entry.split('\n'))).toEqual([
      [
        `Case ${report.id}: MUTE`,
        ...people,
        `Reason: <@${user.id}>`,
        '  Executor: nobody',
        `Attachment: ${attachmentUrl}`,
        time,
      ],
      [`Case ${report.id}: MUTE revoked`, ...people, time],
    ]);
    expect(await mentionsOf(user)).toEqual([]);
  });
});

test('a rule is lower-cased, applied once per role, and takes effect at once', async () => {
  const guild = await createGuild(server);
  const role = await guild.role();
  const member = await guild.member(role);
  const input = (rule: string, roleIds = [role, role]) => ({ guildId: guild.id, rule, roleIds });
  const rules = async () => (await guild.read('viewerMember { rules }', member)).viewerMember.rules;
  await guild.owner.mutate('applyModerationRule', input('+SP.guild.mod.*'));
  expect(await rules()).toEqual(['+sp.guild.mod.*', '+sp.etc.*', '+sp.chat.*']);
  await guild.owner.mutate('applyModerationRule', input('-sp.guild.mod.*'));
  for (const bad of [input('+sp.*'), input('+sp.etc.a', []), input('+sp.etc.a', [role, '1'])]) {
    expect((await guild.owner.refused('applyModerationRule', bad)).code).toBe('BAD_USER_INPUT');
  }
  expect(await rules()).toEqual(['+sp.etc.*', '+sp.chat.*']);
});

test('the bot’s presence and the welcome invite are for server admins', async () => {
  const guild = await createGuild(server);
  const { admin } = server;
  const presence = { status: 'AWAY', activity: 'Counting' };
  const welcome = { guildId: guild.id, message: 'Come in' };
  expect((await guild.owner.refused('setBotPresence', presence)).code).toBe('FORBIDDEN');
  expect((await guild.owner.refused('setWelcomeInvite', welcome)).code).toBe('FORBIDDEN');
  expect((await admin.refused('setWelcomeInvite', welcome)).reason).toBe('NO_TEXT_CHANNEL');
  await admin.mutate('setBotPresence', presence);
  await admin.mutate('setWelcomeInvite', { ...welcome, code: guild.code });
  const query = '{ server { bot { status activity } welcomeInvite { message invite { code } } } }';
  expect((await guild.owner.data(query)).server).toEqual({
    bot: presence,
    welcomeInvite: { message: 'Come in', invite: { code: guild.code } },
  });
  expect((await server.anonymous.data(query)).server.welcomeInvite).toBeNull();
});
