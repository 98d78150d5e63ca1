import { gunzipSync } from 'node:zlib';
import { beforeAll, describe, expect, test } from 'vitest';
import { shinpuru } from '../../src/rest/shinpuru/api.js';
import { useServer } from '../support/server.js';
import {
  createCommunity,
  get,
  invalid,
  NEVER,
  NOT_FOUND,
  OK,
  post,
  UNAUTHORIZED,
  UNKNOWN_ID,
  type Community,
} from './community.js';

const server = useServer();
let community: Community;
beforeAll(async () => void (community = await createCommunity(server)));

const idsOf = (items: { id: string }[]) => items.map(({ id }) => id);

describe('guilds', () => {
  test("the list holds the caller's guilds only", async () => {
    const { member, outsider, guildId } = community;
    expect(idsOf((await get(member, '/api/guilds')).data)).toEqual([server.homeGuildId, guildId]);
    expect(idsOf((await get(outsider, '/api/guilds')).data)).toEqual([server.homeGuildId]);
  });

  test('the home guild, too, is for its members on every route', async () => {
    const user = await server.user();
    await user.mutate('leaveGuild', { id: server.homeGuildId });
    expect(await get(user, '/api/guilds')).toEqual({ n: 0, data: [] });
    for (const { method, path } of shinpuru.routes.filter(({ path }) => path.includes('#guild'))) {
      const filled = path.replace('#guildId', server.homeGuildId).replace(/#\w+/, server.admin.id);
      const { json } = await user.http(method, `/api${filled}`, method === 'POST' ? {} : undefined);
      expect(json, `${method} ${path}`).toEqual(NOT_FOUND);
    }
  });

  test("a guild carries its stored values in Discord's terms", async () => {
    const { guildId, owner, member, path } = community;
    const parentId = await community.channel({ type: 'CATEGORY' });
    const voice = await community.channel({ type: 'VOICE', bitrate: 96000, userLimit: 4 });
    const news = await community.channel({
      type: 'NEWS',
      topic: 'Harvest',
      nsfw: true,
      parentId,
      overwrites: [{ targetId: member.id, allow: ['ADD_REACTIONS'], deny: ['SEND_MESSAGES'] }],
    });
    const roleId = await community.role([], [], { color: 255, permissions: ['BAN_MEMBERS'] });
    const input = { channelId: news, text: 'Ripe' };
    const { id } = (await owner.mutate('sendMessage', input, 'message { id }')).message;
    const { message } = await owner.mutate('pinMessage', { id }, 'message { pinnedAt }');
    await owner.mutate('updateGuild', { id: guildId, afkChannelId: voice, verificationLevel: 2 });

    const guild = await get(member, path);
    expect(guild).toMatchObject({
      name: 'Orchard',
      owner_id: owner.id,
      afk_channel_id: voice,
      verification_level: 2,
      description: '',
      member_count: 3,
      self_member: { guild_id: guildId, user: { id: member.id }, roles: [] },
    });
    expect(guild.roles.slice(0, 2)).toMatchObject([
      { id: guildId, name: '@everyone', position: 0 },
      { id: roleId, color: 255, position: 1, permissions: 4, permission: 4 },
    ]);
    expect(guild.channels).toMatchObject([
      { type: 0, topic: '', parent_id: '', last_message_id: '', last_pin_timestamp: '' },
      { id: parentId, type: 4 },
      { id: voice, type: 2, bitrate: 96000, user_limit: 4 },
      {
        id: news,
        type: 5,
        topic: 'Harvest',
        nsfw: true,
        nfsw: true,
        parent_id: parentId,
        last_message_id: id,
        last_pin_timestamp: message.pinnedAt,
        permission_overwrites: [{ id: member.id, type: 'member', allow: 64, deny: 2048 }],
      },
    ]);
  });

  test('a private channel is listed only for those who may view it', async () => {
    const { guildId, moderatorRoleId, moderator, member, path } = community;
    const staff = await community.channel({
      overwrites: [
        { targetId: guildId, deny: ['VIEW_CHANNEL'] },
        { targetId: moderatorRoleId, allow: ['VIEW_CHANNEL'] },
      ],
    });
    expect(idsOf((await get(moderator, path)).channels)).toContain(staff);
    expect(JSON.stringify(await get(member, path))).not.toContain(staff);
  });
});

describe('members', () => {
  test('they page by ascending id, with `after` exclusive', async () => {
    const { owner, moderator, member, path } = community;
    const ids = idsOf([owner, moderator, member]).sort();
    const page = async (query: string) =>
      (await get(member, `${path}/members${query}`)).data.map(({ user }: any) => user.id);
    expect(await page('?limit=1000&after=')).toEqual(ids);
    expect(await page('?limit=5000&after=0')).toEqual(ids);
    expect(await page('?limit=2')).toEqual(ids.slice(0, 2));
    expect(await page(`?limit=1&after=${ids[0]}`)).toEqual([ids[1]]);
    expect(await page(`?after=${ids[2]}`)).toEqual([]);
    expect((await member.http('GET', `${path}/members?after=x`)).json).toEqual(invalid('after'));
  });

  test('a user who is no member is 404', async () => {
    const { owner, outsider, path } = community;
    for (const rest of ['', '/permissions', '/permissions/allowed']) {
      expect((await owner.http('GET', `${path}/${outsider.id}${rest}`)).json).toEqual(NOT_FOUND);
    }
  });

  test('an email is never sent, not even to its owner', async () => {
    const { member, path } = community;
    await member.mutate('updateUser', { id: member.id, email: 'fern@example.org' });
    expect((await get(member, '/api/me')).email).toBe('');
    expect((await get(member, `${path}/${member.id}`)).user.email).toBe('');
  });

  test('dominance is the first of admin role, guild owner and server admin, in lists too', async () => {
    const { owner, member, path, join, role } = await createCommunity(server);
    await join(server.admin);
    async function dominances() {
      const { data } = await get(member, `${path}/members`);
      return [member, owner, server.admin].map(
        ({ id }) => data.find(({ user }: any) => user.id === id).dominance,
      );
    }
    expect(await dominances()).toEqual([0, 2, 3]);
    const roleId = await role([], [member, owner], { permissions: ['ADMINISTRATOR'] });
    expect(await dominances()).toEqual([1, 1, 3]);
    expect(await get(member, `${path}/${owner.id}`)).toMatchObject({
      dominance: 1,
      roles: [roleId],
    });
  });
});

describe('backups', () => {
  test('toggle sets rather than flips, and makes no backup', async () => {
    const { owner, path } = community;
    const steps = [
      [{ enabled: true }, true],
      [{ enabled: true }, true],
      [{}, false],
    ];
    for (const [body, enabled] of steps) {
      expect(await post(owner, `${path}/backups/toggle`, body)).toEqual(OK);
      expect(await get(owner, path)).toMatchObject({
        backups_enabled: enabled,
        latest_backup_entry: NEVER,
      });
    }
    const refused = await post(owner, `${path}/backups/toggle`, { enabled: 'yes' });
    expect(refused).toEqual(invalid('enabled'));
  });

  test('they are listed oldest first and download as gzip', async () => {
    const { guildId, owner, path } = community;
    const ids = [await community.backup(), await community.backup()];
    const { data } = await get(owner, `${path}/backups`);
    expect(data).toMatchObject(ids.map((id) => ({ guild_id: guildId, file_id: id })));
    expect((await get(owner, path)).latest_backup_entry).toBe(data[1].timestamp);

    const { headers, bytes } = await owner.http('GET', `${path}/backups/${ids[0]}/download`);
    expect(headers.get('content-type')).toBe('application/gzip');
    expect(headers.get('content-encoding')).toBeNull();
    expect(headers.get('cache-control')).toBe('private, max-age=86400, immutable');
    expect(bytes.includes(`backup_${guildId}_${ids[0]}.json\0`)).toBe(true);
    const file = JSON.parse(gunzipSync(bytes).toString());
    expect(file).toMatchObject({ id: ids[0], guild: { name: 'Orchard' } });
  });

  test("an unknown backup, or another guild's, is 404, after the permission check", async () => {
    const { owner, member, path } = community;
    const input = { guildId: server.homeGuildId };
    const { backup } = await server.admin.mutate('createGuildBackup', input, 'backup { id }');
    for (const id of [UNKNOWN_ID, backup.id]) {
      const download = `${path}/backups/${id}/download`;
      expect((await owner.http('GET', download)).json).toEqual(NOT_FOUND);
      expect((await member.http('GET', download)).json).toEqual(UNAUTHORIZED);
    }
  });
});
