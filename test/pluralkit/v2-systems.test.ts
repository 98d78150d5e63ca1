import { describe, expect, test } from 'vitest';
import { useServer } from '../support/server.js';
import { coded, rest, systemOn, TIME, UNKNOWN_UUID } from './helpers.js';

const server = useServer();
const newSystem = (input?: object) => systemOn(server, '/v2', input);

describe('systems', () => {
  test('a patch returns every field, and strangers get no settings', async () => {
    const { id, uuid, api, anyone } = await newSystem();
    const fields = {
      name: 'Orchard',
      description: 'Trees',
      tag: '| O',
      pronouns: 'they',
      color: '00aa00',
      avatar_url: 'https://127.0.0.1/a',
      banner: 'https://127.0.0.1/b',
    };
    const { json } = await api.patch(`/systems/${id}`, {
      ...fields,
      uuid: '',
      privacy: { name_privacy: 'private' },
    });
    const open = [
      'description',
      'pronoun',
      'avatar',
      'banner',
      'member_list',
      'group_list',
      'front',
      'front_history',
    ];
    const privacy = {
      name_privacy: 'private',
      ...Object.fromEntries(open.map((key) => [`${key}_privacy`, 'public'])),
    };
    const common = { ...fields, id, uuid, created: expect.stringMatching(TIME) };
    expect(json).toEqual({ ...common, privacy, webhook_url: null });
    expect((await anyone.get(`/systems/${id}`)).json).toEqual({
      ...common,
      name: null,
      privacy: null,
    });
  });

  test('a system answers to every form of reference', async () => {
    const { id, uuid, owner, api } = await newSystem();
    const accountId = '46637865321601435';
    await server.admin.mutate('linkExternalAccount', { systemId: id, accountId });
    const dashed = `${id.slice(0, 3)}-${id.slice(3)}`.toUpperCase();
    for (const reference of [id, dashed, uuid, owner.id, accountId, '@me', '%40me']) {
      expect((await api.get(`/systems/${reference}`)).json.id).toBe(id);
    }
    for (const reference of ['zzzzz', UNKNOWN_UUID, '1'.repeat(18), '1', '%00']) {
      expect(await coded(api.get(`/systems/${reference}`))).toEqual([404, 20001]);
    }
  });

  test("a system's own routes need a token for @me, and that system's token otherwise", async () => {
    const [{ id, api }, other] = [await newSystem(), await newSystem()];
    const wrong = rest(server.anonymous.with('wrong'), '/v2');
    const switchPath = `/switches/${UNKNOWN_UUID}`;
    for (const [method, path] of [
      ['patch', ''],
      ['patch', '/settings'],
      ['get', '/guilds/1'],
      ['patch', '/guilds/1'],
      ['get', '/autoproxy'],
      ['patch', '/autoproxy'],
      ['post', '/switches'],
      ['patch', switchPath],
      ['patch', `${switchPath}/members`],
      ['delete', switchPath],
    ] as const) {
      expect(await coded(wrong[method](`/systems/@me${path}`))).toEqual([401, 0]);
      expect(await coded(wrong[method](`/systems/${id}${path}`))).toEqual([403, 0]);
      expect(await coded(other.api[method](`/systems/${id}${path}`))).toEqual([403, 0]);
      expect(await coded(api[method](`/systems/zzzzz${path}`))).toEqual([404, 20001]);
    }
    expect((await wrong.get(`/systems/${id}`)).json).toMatchObject({ id, privacy: null });
  });

  test('a patch without a usable key is a bad request', async () => {
    const { api } = await newSystem();
    for (const body of [
      {},
      { id: '', created: '', privacy: {} },
      { name_privacy: 'private' },
      [],
      '{',
    ]) {
      expect(await coded(api.patch('/systems/@me', body))).toEqual([400, 0]);
    }
    expect(await coded(api.patch('/systems/@me/settings', { member_limit: 5 }))).toEqual([400, 0]);
  });
});

describe('settings', () => {
  const general = {
    pings_enabled: true,
    latch_timeout: null,
    case_sensitive_proxy_tags: true,
    proxy_error_message_enabled: true,
    hid_display_split: false,
    hid_display_caps: false,
    hid_list_padding: 'off',
    proxy_switch: 'off',
    name_format: '{name} {tag}',
  };

  test('strangers get the public subset', async () => {
    const { id, anyone } = await newSystem();
    expect((await anyone.get(`/systems/${id}/settings`)).json).toEqual(general);
  });

  test('the writable ones are written, and the others ignored', async () => {
    const { api } = await newSystem();
    const written = {
      timezone: 'Asia/Kolkata',
      pings_enabled: false,
      latch_timeout: 0,
      case_sensitive_proxy_tags: false,
      proxy_error_message_enabled: false,
      member_default_private: true,
      group_default_private: true,
      hid_display_split: true,
      hid_display_caps: true,
      proxy_switch: 'add',
      name_format: '{tag} {name}',
      description_templates: ['a'],
      card_show_color_hex: true,
    };
    const ignored = {
      show_private_info: false,
      member_limit: 1,
      group_limit: 1,
      hid_list_padding: 'left',
    };
    const { json } = await api.patch('/systems/@me/settings', { ...written, ...ignored });
    expect(json).toEqual({
      ...written,
      show_private_info: true,
      member_limit: 1000,
      group_limit: 250,
      hid_list_padding: 'off',
    });
    expect((await api.get('/systems/@me/settings')).json).toEqual(json);
  });

  test('a time zone must have a name in the tz database', async () => {
    const { api } = await newSystem();
    for (const timezone of ['UTC', 'CET', 'Etc/GMT+1', 'America/Argentina/Buenos_Aires']) {
      expect((await api.patch('/systems/@me/settings', { timezone })).json.timezone).toBe(timezone);
    }
    for (const timezone of ['PST', 'CEST', '+01:00', 'Europe/berlin', 'Mars/Olympus', '']) {
      expect(await coded(api.patch('/systems/@me/settings', { timezone }))).toEqual([400, 40001]);
    }
  });

  test('all faulty settings are reported', async () => {
    const { api } = await newSystem();
    const faults = {
      pings_enabled: null,
      latch_timeout: -1,
      proxy_switch: 'NEW',
      description_templates: ['', '', '', ''],
    };
    expect(Object.keys((await api.patch('/systems/@me/settings', faults)).json.errors)).toEqual(
      Object.keys(faults),
    );
  });
});

describe('in a guild', () => {
  test('system and member settings start unset and can be changed', async () => {
    const { api, member } = await newSystem();
    const profile = { display_name: 'Here', avatar_url: 'https://127.0.0.1/a' };
    const unset = { display_name: null, avatar_url: null };
    for (const [holder, initial, patch] of [
      [
        '/systems/@me',
        { proxying_enabled: true, tag: null, tag_enabled: true, name_format: null },
        { proxying_enabled: false, tag: 'T', tag_enabled: false, name_format: '{name}' },
      ],
      [`/members/${(await member()).uuid}`, { keep_proxy: null }, { keep_proxy: false }],
    ] as const) {
      const path = `${holder}/guilds/${server.homeGuildId}`;
      expect((await api.get(path)).json).toEqual({ ...unset, ...initial });
      expect((await api.patch(path, { ...profile, ...patch })).json).toEqual({
        ...profile,
        ...patch,
      });
      expect((await api.get(path)).json).toEqual({ ...profile, ...patch });
      expect(await coded(api.patch(path, { avatar_url: 'http://127.0.0.1/a' }))).toEqual([
        400, 40001,
      ]);
    }
  });

  test('a guild that the system is not in has no settings', async () => {
    const { api, member } = await newSystem();
    const { id } = await member();
    for (const guild of ['466378653216014359', 'abc']) {
      for (const [holder, code] of [
        ['/systems/@me', 20009],
        [`/members/${id}`, 20010],
      ]) {
        expect(await coded(api.patch(`${holder}/guilds/${guild}`, { display_name: 'A' }))).toEqual([
          404,
          code,
        ]);
        expect(await coded(api.get(`${holder}/guilds/${guild}`))).toEqual([404, code]);
      }
    }
  });

  test('autoproxy takes a member in the modes that have one', async () => {
    const [{ api, member }, other] = [await newSystem(), await newSystem()];
    const [{ id, uuid }, foreign] = [await member(), await other.member()];
    const path = `/systems/@me/autoproxy?guild_id=${server.homeGuildId}`;
    const set = (autoproxy_mode: unknown, autoproxy_member?: unknown) =>
      api.patch(path, { autoproxy_mode, autoproxy_member });
    const off = { autoproxy_mode: 'off', autoproxy_member: null, last_latch_timestamp: null };
    expect((await api.get(path)).json).toEqual(off);
    for (const [mode, chosen] of [
      [undefined, id],
      ['front', id],
      ['member', undefined],
      ['member', 'zzzzz'],
      ['member', 12345],
    ]) {
      expect((await set(mode, chosen)).json).toMatchObject({
        code: 40001,
        errors: { autoproxy_member: [{}] },
      });
    }
    expect(await coded(set('always'))).toEqual([400, 40001]);
    expect(await coded(set('member', foreign.id))).toEqual([403, 30008]);
    expect((await set('member', uuid)).json).toEqual({
      ...off,
      autoproxy_mode: 'member',
      autoproxy_member: id,
    });
    expect((await set('latch', id)).json.last_latch_timestamp).toMatch(TIME);
    expect((await set(undefined, null)).json).toMatchObject({
      autoproxy_mode: 'latch',
      autoproxy_member: null,
    });
    expect((await set(null)).json).toEqual(off);
  });

  test('autoproxy is only implemented for a whole guild', async () => {
    const { api } = await newSystem();
    expect(await coded(api.get('/systems/@me/autoproxy'))).toEqual([501, 50001]);
    expect(await coded(api.patch('/systems/@me/autoproxy?guild_id=1&channel_id=2', {}))).toEqual([
      501, 50001,
    ]);
    expect(await coded(api.get('/systems/@me/autoproxy?guild_id=abc'))).toEqual([400, 0]);
  });
});
