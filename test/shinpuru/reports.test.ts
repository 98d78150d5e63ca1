import { beforeAll, describe, expect, test } from 'vitest';
import { useServer } from '../support/server.js';
import {
  createCommunity,
  get,
  invalid,
  NOT_FOUND,
  post,
  UNAUTHORIZED,
  UNKNOWN_ID,
  type Community,
} from './community.js';

const server = useServer();
const reason = 'Off topic';
const OUTRANKED = { code: 400, message: 'The member must be below your highest role.' };
const INVALID_ARGUMENTS = { code: 400, message: 'invalid arguments' };

describe('acting', () => {
  let community: Community;
  beforeAll(async () => void (community = await createCommunity(server)));

  const act = (action: string, { id }: { id: string }, body: unknown, by = community.moderator) =>
    post(by, `${community.path}/${id}/${action}`, body);
  const isMember = async ({ id }: { id: string }) =>
    (await community.owner.http('GET', `${community.path}/${id}`)).status === 200;
  const reportCount = async () =>
    (await get(community.owner, `${community.path}/reports/count`)).count;

  test.each([
    ['reports', 3, 3, 'WARN', true],
    ['reports', 4, 4, 'AD', true],
    ['kick', 3, 0, 'KICK', false],
    ['ban', undefined, 1, 'BAN', false],
  ])('%s with type %s records type %i, %s', async (action, sentType, type, name, stays) => {
    const target = await community.join();
    const report = await act(action, target, { type: sentType, reason, attachment: '' });
    expect(report).toMatchObject({
      type,
      type_name: name,
      guild_id: community.guildId,
      executor_id: community.moderator.id,
      victim_id: target.id,
      message: reason,
      attachment_url: '',
    });
    expect(await get(community.moderator, `/api/reports/${report.id}`)).toEqual(report);
    expect(await isMember(target)).toBe(stays);
  });

  test('a kicked user may come back, a banned one may not, and their messages stay', async () => {
    const target = await community.join();
    const input = { channelId: community.channelId, text: 'Hello' };
    const { message } = await target.mutate('sendMessage', input, 'message { id text }');
    await act('kick', target, { reason });
    await community.join(target);
    await act('ban', target, { reason });
    const { code } = community;
    expect(await target.refused('joinGuild', { code })).toMatchObject({ reason: 'BANNED' });
    const query = `{ message(id: "${message.id}") { id text } }`;
    expect(await community.owner.data(query)).toEqual({ message });
  });

  test("a mute shows as a report of type 2, and not in the member's voice flag", async () => {
    const { guildId, moderator, path } = community;
    const { id: userId } = await community.join();
    await moderator.mutate('muteUser', { guildId, userId, reason });
    const { data } = await get(moderator, `${path}/${userId}/reports`);
    expect(data).toMatchObject([{ type: 2, type_name: 'MUTE' }]);
    expect(await get(moderator, `${path}/${userId}`)).toMatchObject({ mute: false });
  });

  test('a report or a ban takes any user, and a kick only a member', async () => {
    const stranger = await server.user();
    expect(await act('kick', stranger, { reason })).toEqual(NOT_FOUND);
    expect(await act('reports', stranger, { type: 3, reason })).toMatchObject({ type: 3 });
    expect(await act('ban', stranger, { reason })).toMatchObject({ type: 1 });
  });

  describe.each([
    ['reports', 'report'],
    ['kick', 'kick'],
    ['ban', 'ban'],
  ])('%s', (action, verb) => {
    test('checks login, membership, domain, JSON, self, target, rank and fields in turn', async () => {
      const { outsider, member, moderator, owner } = community;
      const before = await reportCount();
      expect([
        await act(action, moderator, '{', server.anonymous),
        await act(action, outsider, '{', outsider),
        await act(action, member, '{', member),
        await act(action, moderator, '{'),
        await act(action, moderator, {}),
        await act(action, { id: UNKNOWN_ID }, {}),
        await act(action, owner, { type: 3 }),
        await act(action, member, { type: 3 }),
      ]).toEqual([
        UNAUTHORIZED,
        NOT_FOUND,
        UNAUTHORIZED,
        { code: 400, message: expect.stringContaining('not valid JSON') },
        { code: 400, message: `you can not ${verb} yourself` },
        NOT_FOUND,
        verb === 'report' ? INVALID_ARGUMENTS : OUTRANKED,
        INVALID_ARGUMENTS,
      ]);
      expect(await reportCount()).toBe(before);
    });

    test('needs its own domain', async () => {
      const deputy = await community.join();
      await community.role(['+sp.guild.mod.*', `-sp.guild.mod.${verb}`], [deputy]);
      for (const other of ['reports', 'kick', 'ban']) {
        const answer = await act(other, await community.join(), { type: 3, reason }, deputy);
        expect(answer).toMatchObject(other === action ? UNAUTHORIZED : { message: reason });
      }
    });
  });

  test('an equal cannot be kicked or banned, but can be warned', async () => {
    const { guildId, moderatorRoleId, owner } = community;
    const peer = await community.join();
    await owner.mutate('grantRoles', { guildId, userId: peer.id, roleIds: [moderatorRoleId] });
    expect(await act('kick', peer, { reason })).toEqual(OUTRANKED);
    expect(await act('ban', peer, { reason })).toEqual(OUTRANKED);
    expect(await act('reports', peer, { type: 3, reason })).toMatchObject({ type: 3 });
    expect(await act('kick', peer, { reason }, owner)).toMatchObject({ type: 0 });
  });

  test.each([
    ...[undefined, null, 0, 1, 2, 5, -1, 3.5, '3'].map((type) => [{ type }, invalid('type')]),
    ...[undefined, null, '', 'ab'].map((short) => [{ reason: short }, INVALID_ARGUMENTS]),
    [{ reason: 7 }, invalid('reason')],
    [{ reason: 'a\0bc' }, invalid('reason')],
    [{ reason: 'x'.repeat(2001) }, invalid('reason')],
    [{ attachment: 'https://example.org/page.html' }, invalid('attachment')],
    [{ attachment: 'ftp://example.org/a.png' }, invalid('attachment')],
    [{ attachment: 'a.png' }, invalid('attachment')],
  ])('refuses a report with bad fields (%#)', async (fields, error) => {
    const before = await reportCount();
    expect(await act('reports', community.member, { type: 3, reason, ...fields })).toEqual(error);
    expect(await reportCount()).toBe(before);
  });

  test.each([
    ['€', 'https://example.org/a.PNG'],
    ['"Quoted"\n<b>', 'https://example.org/a.mp4?size=2'],
    ['abc', 'http://example.org/view?file=a.jpeg'],
  ])('returns the reason %j and the attachment %s unchanged', async (message, url) => {
    const body = { type: 3, reason: message, attachment: url };
    expect(await act('reports', community.member, body)).toMatchObject({
      message,
      attachment_url: url,
    });
  });
});

describe('reading', () => {
  let community: Community;
  let departed: Community['member'];
  /** Newest first: about the member, the departed and the member. */
  let reports: any[];

  beforeAll(async () => {
    community = await createCommunity(server);
    departed = await community.join();
    reports = [];
    for (const target of [community.member, departed, community.member]) {
      reports.unshift(await community.warn(target));
    }
    await departed.mutate('leaveGuild', { id: community.guildId });
  });

  test.each([
    ['', [0, 1, 2]],
    ['?limit=2', [0, 1]],
    ['?limit=1&offset=1&sortBy=created', [1]],
    ['?offset=3', []],
    ['?limit=&offset=', [0, 1, 2]],
    ['?limit=0&offset=-1', [0, 1, 2]],
    ['?limit=two&offset=1.5', [0, 1, 2]],
    ['?limit=99999999999999999999', [0, 1, 2]],
    ['?offset=99999999999999999999', []],
  ])('the list with "%s" holds the reports %j, newest first', async (query, indexes) => {
    expect(await get(community.moderator, `${community.path}/reports${query}`)).toEqual({
      n: indexes.length,
      data: indexes.map((index) => reports[index]),
    });
  });

  test("a user's reports page too, and outlast their membership", async () => {
    const { moderator, member, path } = community;
    const read = (rest: string) => get(moderator, `${path}/${rest}`);
    expect((await read(`${member.id}/reports?offset=1`)).data).toEqual([reports[2]]);
    expect(await read(`${member.id}/reports/count`)).toEqual({ count: 2 });
    expect((await read(`${departed.id}/reports`)).data).toEqual([reports[1]]);
    expect((await departed.http('GET', `/api/reports/${reports[1].id}`)).json).toEqual(NOT_FOUND);
  });

  test('a member sees only reports about themselves, until the guild shows all', async () => {
    const { guildId, member, owner, path } = community;
    const view = async () => ({
      list: (await get(member, `${path}/reports`)).data,
      count: (await get(member, `${path}/reports/count`)).count,
      othersList: (await get(member, `${path}/${departed.id}/reports`)).data,
      othersCount: (await get(member, `${path}/${departed.id}/reports/count`)).count,
      othersById: (await member.http('GET', `/api/reports/${reports[1].id}`)).json,
    });
    expect(await view()).toEqual({
      list: [reports[0], reports[2]],
      count: 2,
      othersList: [],
      othersCount: 0,
      othersById: NOT_FOUND,
    });
    await owner.mutate('updateModerationSettings', { guildId, reportsVisibleToAll: true });
    expect(await view()).toEqual({
      list: reports,
      count: 3,
      othersList: [reports[1]],
      othersCount: 1,
      othersById: reports[1],
    });
  });
});
