import { availableParallelism } from 'node:os';
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { limits, rates } from '../../src/lib/limits.js';
import { version } from '../../src/lib/version.js';
import { startTestServer, useServer } from '../support/server.js';
import {
  createCommunity,
  get,
  invalid,
  NOT_FOUND,
  OK,
  post,
  UNAUTHORIZED,
  UNKNOWN_ID,
  type Community,
} from './community.js';

const PRESENCE = '/api/settings/presence';
const INVITE = '/api/settings/noguildinvite';

const server = useServer();
let community: Community;
beforeAll(async () => void (community = await createCommunity(server)));

describe('presence', () => {
  test("it starts online with the product's name", async () => {
    expect(await get(community.member, PRESENCE)).toEqual({ game: 'Tutti', status: 'online' });
  });

  test.each(['online', 'idle', 'away', 'dnd', 'invisible'])(
    '%s is kept as sent',
    async (status) => {
      const presence = { game: 'a ||| "b"', status };
      expect(await post(server.admin, PRESENCE, presence)).toEqual(presence);
      expect(await get(community.member, PRESENCE)).toEqual(presence);
    },
  );

  test('both fields are replaced', async () => {
    expect(await post(server.admin, PRESENCE, { status: 'dnd' })).toEqual({
      game: '',
      status: 'dnd',
    });
  });

  test.each([undefined, '', 'on', 'offline'])('the status %j is refused', async (status) => {
    const answer = await post(server.admin, PRESENCE, { game: 'Chess', status });
    expect(answer).toEqual({ code: 400, message: 'invalid status' });
  });
});

describe('the no-guild invite', () => {
  const UNSET = { guild: null, invite_url: '', message: '' };
  const read = () => get(community.outsider, INVITE);
  const codeOf = ({ invite_url }: any) => new URL(invite_url).pathname.split('/').at(-1);

  test('it shows outsiders a preview, and an empty guild_id clears it', async () => {
    const { guildId, code } = community;
    expect(await read()).toEqual(UNSET);
    const body = { guild_id: guildId, invite_code: code, message: 'Join us' };
    expect(await post(server.admin, INVITE, body)).toEqual(OK);
    const invite = await read();
    expect(codeOf(invite)).toBe(code);
    expect(invite).toMatchObject({
      message: 'Join us',
      guild: { id: guildId, roles: [{ name: '@everyone' }], channels: null, self_member: null },
    });
    expect(await post(server.admin, INVITE, { guild_id: '', message: 'Gone' })).toEqual(OK);
    expect(await read()).toEqual(UNSET);
  });

  test('without a code it makes an invite that works', async () => {
    await post(server.admin, INVITE, { guild_id: community.guildId, invite_code: '' });
    const input = { code: codeOf(await read()) };
    expect(input.code).not.toBe(community.code);
    const joined = await (await server.user()).mutate('joinGuild', input, 'guild { id }');
    expect(joined.guild.id).toBe(community.guildId);
  });

  test('a bad guild or code is refused and changes nothing', async () => {
    const before = await read();
    const set = (guild_id: string, invite_code?: string) =>
      post(server.admin, INVITE, { guild_id, invite_code });
    const BAD_CODE = { code: 400, message: 'invalid invite code' };
    expect(await set(UNKNOWN_ID)).toEqual(invalid('guild_id'));
    expect(await set(community.guildId, 'unknown')).toEqual(BAD_CODE);
    expect(await set(server.homeGuildId, community.code)).toEqual(BAD_CODE);
    expect(await set(server.homeGuildId)).toEqual({
      code: 409,
      message: expect.stringContaining('no text channel'),
    });
    expect(await read()).toEqual(before);
  });
});

test('only a server admin is the bot owner', async () => {
  expect(await get(server.admin, '/api/me')).toMatchObject({ username: 'admin', bot_owner: true });
  expect(await get(community.owner, '/api/me')).toMatchObject({ bot_owner: false });
  for (const path of [PRESENCE, INVITE]) {
    expect(await post(community.owner, path, '{')).toEqual(UNAUTHORIZED);
  }
});

test('sysinfo describes this very process', async () => {
  const earliest = Math.floor(process.uptime());
  const info = await get(community.member, '/api/sysinfo');
  const { bot } = (await server.admin.data('{ server { bot { user { id } } } }')).server;
  expect(info).toMatchObject({
    version,
    go_version: process.version,
    os: process.platform,
    arch: process.arch === 'x64' ? 'amd64' : process.arch,
    cpus: availableParallelism(),
    uptime_str: String(info.uptime),
    heap_use_str: String(info.heap_use),
    bot_user_id: bot.user.id,
    guilds: 2,
    commit_hash: '',
    bot_invite: '',
    go_routines: 0,
    stack_use: 0,
  });
  expect(info.uptime).toBeGreaterThanOrEqual(earliest);
  expect(info.uptime).toBeLessThanOrEqual(process.uptime());
  expect(info.heap_use).toBeGreaterThan(2 ** 20);
});

describe('HTTP', () => {
  test('an unknown path is 404, and a wrong method 405 with the right ones', async () => {
    const { owner, path } = community;
    for (const unknown of ['/api/guilds/abc', `${path}/unknown`, `/api/guilds/${UNKNOWN_ID}`]) {
      expect((await owner.http('GET', unknown)).json).toEqual(NOT_FOUND);
    }
    const { json, headers } = await owner.http('DELETE', `${path}/settings`);
    expect(json).toEqual({ code: 405, message: 'method not allowed' });
    expect(headers.get('allow')).toBe('GET, POST');
  });

  test('a body is JSON whatever its Content-Type says', async () => {
    const body = { game: 'Go', status: 'idle' };
    const headers = { 'content-type': 'text/plain' };
    expect((await server.admin.http('POST', PRESENCE, body, headers)).json).toEqual(body);
  });

  test.each(['', 'null', '[]', '"text"'])('the body %j is not an object', async (body) => {
    expect(await post(server.admin, PRESENCE, body)).toEqual(invalid('the body'));
  });

  test('an oversized body is 413', async () => {
    const body = { game: 'x'.repeat(limits.bodyBytes), status: 'idle' };
    expect(await post(server.admin, PRESENCE, body)).toMatchObject({ code: 413 });
  });

  test('any origin may call, and a preflight needs no login', async () => {
    const preflight = await server.anonymous.http('OPTIONS', '/api/me');
    expect(preflight.status).toBe(204);
    expect(preflight.headers.get('access-control-allow-headers')).toContain('Authorization');
    for (const { headers } of [preflight, await server.anonymous.http('GET', '/api/me')]) {
      expect(headers.get('access-control-allow-origin')).toBe('*');
      expect(headers.get('x-content-type-options')).toBe('nosniff');
    }
  });

  test("over the rate, the answer is 429 with shinpuru's headers", async () => {
    const limited = await startTestServer({ databaseUrl: server.databaseUrl, rateLimit: true });
    onTestFinished(() => limited.close());
    const { points, duration } = rates.request;
    const { headers } = await limited.admin.http('GET', '/api/me');
    for (let left = Number(headers.get('x-ratelimit-remaining')); left > 0; left--) {
      await limited.services.rateLimiter.consume('request', '127.0.0.1');
    }
    const refused = await limited.admin.http('GET', '/api/me');
    expect(refused.json).toEqual({ code: 429, message: 'you are being rate limited' });
    expect(refused.headers.get('x-ratelimit-limit')).toBe(String(points));
    expect(refused.headers.get('x-ratelimit-remaining')).toBe('0');
    const resetsIn = Number(refused.headers.get('x-ratelimit-reset')) - Date.now() / 1000;
    expect(resetsIn).toBeGreaterThan(0);
    expect(resetsIn).toBeLessThanOrEqual(duration + 1);
  });
});
