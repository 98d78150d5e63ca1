import { beforeAll, describe, expect, test } from 'vitest';
import { shinpuru } from '../../src/rest/shinpuru/api.js';
import { useServer } from '../support/server.js';
import { createCommunity, NOT_FOUND, OK, post, UNAUTHORIZED, type Community } from './community.js';
import * as shapes from './shapes.js';

const CALLERS = ['outsider', 'member', 'moderator', 'owner'] as const;

// The status that each of the callers gets.
const ANYONE = [200, 200, 200, 200];
const MEMBERS = [404, 200, 200, 200];
const MODERATORS = [404, 401, 201, 201];
const OWNER = [404, 401, 401, 200];
const SERVER_ADMINS = [401, 401, 401, 401];

const G = '/guilds/#guildId';
const M = `${G}/#userId`;
const reason = 'Off topic';

/** In this order, so that each caller has a token to read and to delete. */
const ROUTES: [route: string, statuses: number[], answer: unknown, body?: object][] = [
  ['GET /me', ANYONE, shapes.user],
  ['GET /guilds', ANYONE, shapes.list(shapes.reducedGuild)],
  ['GET /sysinfo', ANYONE, shapes.sysinfo],
  ['POST /sysinfo', ANYONE, shapes.sysinfo],
  ['POST /token', ANYONE, shapes.newToken],
  ['GET /token', ANYONE, shapes.tokenInfo],
  ['DELETE /token', ANYONE, OK],
  ['GET /settings/presence', ANYONE, shapes.presence],
  ['POST /settings/presence', SERVER_ADMINS, shapes.presence, { game: 'Chess', status: 'dnd' }],
  ['GET /settings/noguildinvite', ANYONE, shapes.invite],
  ['POST /settings/noguildinvite', SERVER_ADMINS, OK, {}],
  [`GET ${G}`, MEMBERS, shapes.guild],
  [`GET ${G}/members`, MEMBERS, shapes.list(shapes.member)],
  [`GET ${G}/settings`, MEMBERS, shapes.settings],
  [`POST ${G}/settings`, OWNER, OK, { prefix: '!' }],
  [`GET ${G}/permissions`, MEMBERS, shapes.roleRules],
  [`POST ${G}/permissions`, OWNER, OK, { perm: '+sp.chat.say', roles: ['#guildId'] }],
  [`GET ${G}/backups`, MEMBERS, shapes.list(shapes.backup)],
  [`GET ${G}/backups/#backupId/download`, OWNER, undefined],
  [`POST ${G}/backups/toggle`, OWNER, OK, { enabled: true }],
  [`GET ${G}/reports`, MEMBERS, shapes.list(shapes.report)],
  [`GET ${G}/reports/count`, MEMBERS, shapes.count],
  [`GET ${G}/reports/counts`, MEMBERS, shapes.count],
  [`GET ${M}`, MEMBERS, shapes.member],
  [`GET ${M}/permissions`, MEMBERS, shapes.memberRules],
  [`GET ${M}/permissions/allowed`, MEMBERS, shapes.list(expect.stringMatching(/^sp\./))],
  [`GET ${M}/reports`, MEMBERS, shapes.list(shapes.report)],
  [`GET ${M}/reports/count`, MEMBERS, shapes.count],
  [`GET ${M}/reports/counts`, MEMBERS, shapes.count],
  [`POST ${M}/reports`, MODERATORS, shapes.report, { type: 3, reason }],
  [`POST ${M}/kick`, MODERATORS, shapes.report, { reason }],
  [`POST ${M}/ban`, MODERATORS, shapes.report, { reason }],
  ['GET /reports/#id', MEMBERS, shapes.report],
];

const server = useServer();
let community: Community;
let ids: Record<string, string>;

beforeAll(async () => {
  community = await createCommunity(server);
  const { guildId, member } = community;
  const report = await community.warn(member);
  ids = { guildId, userId: member.id, backupId: await community.backup(), id: report.id };
  await post(server.admin, '/api/settings/noguildinvite', { guild_id: guildId });
});

test('the table below holds every route', () => {
  const served = shinpuru.routes.map(({ method, path }) => `${method} ${path}`);
  expect(ROUTES.map(([route]) => route).sort()).toEqual(served.sort());
});

describe.each(ROUTES)('%s', (route, statuses, answer, body) => {
  async function call(client: Community['owner']) {
    // An action gets a new target each time, since it may remove them.
    const userId = statuses === MODERATORS ? (await community.join()).id : ids.userId;
    const fill = (text: string) =>
      text.replace(/#(\w+)/g, (_, name) => ({ ...ids, userId })[name]!);
    const [method, path] = route.split(' ');
    const response = await client.http(
      method,
      `/api${fill(path)}`,
      body && fill(JSON.stringify(body)),
    );
    return [response.status, response.json];
  }

  test('needs a login', async () => {
    expect(await call(server.anonymous)).toEqual([401, UNAUTHORIZED]);
  });

  test.each(CALLERS.map((name, index) => [name, statuses[index]] as const))(
    'answers the %s with %i',
    async (name, status) => {
      const expected = { 401: UNAUTHORIZED, 404: NOT_FOUND }[status] ?? answer;
      expect(await call(community[name])).toEqual([status, expected]);
    },
  );

  test('gives a server admin the server, and nothing of a guild they are not in', async () => {
    const expected = statuses[0] === 404 ? [404, NOT_FOUND] : [200, answer];
    expect(await call(server.admin)).toEqual(expected);
  });
});
