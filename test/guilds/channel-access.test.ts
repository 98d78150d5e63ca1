import { beforeAll, describe, expect, test } from 'vitest';
import { history, mentionsOf, readChannel, readMessage, search, send } from '../chat/chat.js';
import type { Client } from '../support/client.js';
import { useServer } from '../support/server.js';
import { createGuild, follow, homeGuild, ids, type TestGuild } from './guild.js';

const server = useServer();
const TEXTS = '... on MessageCreated { message { text } }';
const ENDED_NOT_FOUND = [{ extensions: { code: 'NOT_FOUND' } }];
const feedOf = (channelId: string) => `channelEvents(channelId: "${channelId}")`;

describe('overwrites decide queries, search, mentions and subscriptions alike', () => {
  let guild: TestGuild;
  let member: Client;
  let lobby: string;
  let targets: Record<string, string>;
  beforeAll(async () => {
    guild = await createGuild(server);
    const [low, high, unheld] = [await guild.role(), await guild.role(), await guild.role()];
    member = await guild.member(low, high);
    lobby = await guild.channel();
    targets = { everyone: guild.id, low, high, unheld, member: member.id };
  });

  test.each([
    ['-everyone', false],
    ['-everyone +low', true],
    ['-everyone +unheld', false],
    ['+everyone -low', false],
    ['+low -high', true],
    ['+high -member', false],
    ['-everyone -high +member', true],
  ])('%s: %s', async (spec, isVisible) => {
    const overwrites = spec.split(' ').map((part) => ({
      targetId: targets[part.slice(1)],
      [part.startsWith('+') ? 'allow' : 'deny']: ['VIEW_CHANNEL'],
    }));
    const channelId = await guild.channel({ overwrites });
    const live = await follow(member, 'viewerEvents', TEXTS);
    const text = `word${channelId} <@${member.id}>`;
    const { id } = await send(guild.owner, channelId, text);
    await send(guild.owner, lobby, 'end');
    const heard = await live.until(({ message }) => message?.text === 'end');
    live.stop();

    const seen = {
      listed: ids((await guild.read('channels { id }', member)).channels).includes(channelId),
      channel: (await readChannel(member, channelId, 'id')) !== null,
      message: (await readMessage(member, id)) !== null,
      search: (await search(member, `word${channelId}`)).length > 0,
      mentions: (await mentionsOf(member)).includes(text),
      live: heard.some(({ message }) => message?.text === text),
      mentionEvent: heard.some(({ __typename }) => __typename === 'MentionAdded'),
    };
    expect(seen).toEqual(Object.fromEntries(Object.keys(seen).map((way) => [way, isVisible])));
    if (isVisible) return;
    expect((await member.refused('sendMessage', { channelId, text })).code).toBe('NOT_FOUND');
    expect(await (await follow(member, feedOf(channelId), '')).ended).toMatchObject(
      ENDED_NOT_FOUND,
    );
  });

  test('ADMINISTRATOR skips them', async () => {
    const administrator = await guild.member(await guild.role({ permissions: ['ADMINISTRATOR'] }));
    const channelId = await guild.privateChannel();
    await guild.overwrite(channelId, administrator.id, { deny: ['VIEW_CHANNEL'] });
    await send(administrator, channelId, 'hi');
    expect(await history(administrator, channelId)).toEqual(['hi']);
  });

  test('without SEND_MESSAGES a member reads, but neither sends nor edits', async () => {
    const channelId = await guild.channel();
    const { id } = await send(member, channelId, 'early');
    await guild.overwrite(channelId, targets.low, { deny: ['SEND_MESSAGES'] });
    const sending = await member.refused('sendMessage', { channelId, text: 'late' });
    const editing = await member.refused('updateMessage', { id, text: 'late' });
    expect([sending.reason, editing.reason]).toEqual(['MISSING_PERMISSION', 'MISSING_PERMISSION']);
    expect(await history(member, channelId)).toEqual(['early']);
  });

  test('without READ_MESSAGE_HISTORY only new messages arrive', async () => {
    const channelId = await guild.channel();
    const after = await member.cursor();
    const text = `bygone <@${member.id}>`;
    const { id } = await send(guild.owner, channelId, text);
    await server.sql(
      `UPDATE "Message" SET "createdAt" = now() - interval '1 hour' WHERE "id" = $1`,
      [id],
    );
    await guild.owner.mutate('updateMessage', { id, text });
    await guild.overwrite(channelId, guild.id, { deny: ['READ_MESSAGE_HISTORY'] });
    const reply = await send(guild.owner, channelId, 'fresh', { replyToId: id });
    await guild.owner.mutate('pinMessage', { id });

    const replay = await follow(member, feedOf(channelId), TEXTS, { after });
    expect((await replay.until(({ message }) => message)).at(-1).message.text).toBe('fresh');
    expect(await readMessage(member, reply.id, 'replyTo { text }')).toEqual({ replyTo: null });
    const selection = 'messages { nodes { id } } pins { id } unread { count }';
    expect(await readChannel(member, channelId, selection)).toEqual({
      messages: { nodes: [] },
      pins: [],
      unread: { count: 0 },
    });
    expect(await search(member, 'bygone')).toEqual([]);
    expect(await mentionsOf(member)).not.toContain(text);
  });
});

describe('whoever loses access hears no more, while others with the same query go on', () => {
  let guild: TestGuild;
  let role: string;
  let stayer: Client;
  beforeAll(async () => {
    guild = await createGuild(server);
    role = await guild.role();
    stayer = await guild.member();
  });

  const losses: Record<string, (loser: Client, channelId: string) => Promise<unknown>> = {
    'an overwrite': ({ id }, channelId) =>
      guild.overwrite(channelId, id, { deny: ['VIEW_CHANNEL'] }),
    'a revoked role': ({ id: userId }) =>
      guild.owner.mutate('revokeRoles', { guildId: guild.id, userId, roleIds: [role] }),
    leaving: (loser) => loser.mutate('leaveGuild', { id: guild.id }),
    'a kick': (loser) => guild.owner.mutate('kickUser', guild.against(loser)),
    'a ban': (loser) => guild.owner.mutate('banUser', guild.against(loser)),
    'a deleted role': () => guild.owner.mutate('deleteRole', { id: role }),
  };
  test.each(Object.keys(losses))('by %s', async (name) => {
    const loser = await guild.member(role);
    const channelId = await guild.privateChannel(role, stayer.id);
    const lost = await follow(loser, feedOf(channelId), TEXTS);
    const kept = await follow(stayer, feedOf(channelId), TEXTS);
    await send(guild.owner, channelId, 'before');
    await Promise.all([lost.next(), kept.next()]);

    await losses[name](loser, channelId);
    expect(await lost.ended).toMatchObject(ENDED_NOT_FOUND);
    await send(guild.owner, channelId, 'after');
    await kept.until(({ message }) => message?.text === 'after');
    expect(lost.all).toHaveLength(1);
  });
});

test('the home guild shows strangers its public channels and nothing of its members', async () => {
  const home = await homeGuild(server);
  const [open, hidden] = [await home.channel(), await home.privateChannel()];
  const text = `<@${server.admin.id}> in`;
  await send(server.admin, open, `${text} public`);
  await send(server.admin, hidden, `${text} private`);
  const selection = `channels { id overwrites { targetId } } roles { id } members { nodes { nickname } }
    invites { code } reports { totalCount } moderationSettings { prefix } backups { id }`;
  const { channels, ...rest } = await home.read(selection, server.anonymous);
  expect(channels).toEqual([{ id: open, overwrites: null }]);
  expect(new Set(Object.values(rest))).toEqual(new Set([null]));
  expect(await mentionsOf(server.admin, server.anonymous)).toEqual([`${text} public`]);
});
