// Every route that the four APIs document, called once with real data and one session.
import { beforeAll, describe, expect, test } from 'vitest';
import { PASSWORD, useServer } from '../support/server.js';

/** "{name}" in a path or body is an id. `keep` notes ids from the answer for later routes. */
type Call = [route: string, status: number, body?: unknown, keep?: (json: any) => object];

const PLURALKIT_V1: Call[] = [
  ['GET /s', 200],
  ['PATCH /s', 200, { name: 'Orchard' }],
  ['GET /s/{system}', 200],
  ['GET /s/{system}/members', 200],
  ['POST /m', 200, { name: 'Pear' }, ({ id }) => ({ pear: id })],
  ['GET /m/{pear}', 200],
  ['PATCH /m/{pear}', 200, { pronouns: 'they' }],
  ['POST /s/switches', 204, { members: ['{pear}'] }],
  ['GET /s/{system}/switches', 200],
  ['GET /s/{system}/fronters', 200],
  ['DELETE /m/{pear}', 200],
  ['GET /a/{admin}', 200],
  ['GET /msg/{proxied}', 200],
];

const LIST_CHANGES = ['add', 'remove', 'overwrite'];

const PLURALKIT_V2: Call[] = [
  ['GET /systems/{system}', 200],
  ['PATCH /systems/{system}', 200, { name: 'Grove' }],
  ['GET /systems/{system}/settings', 200],
  ['PATCH /systems/{system}/settings', 200, { pings_enabled: false }],
  ['GET /systems/@me/guilds/{guild}', 200],
  ['PATCH /systems/@me/guilds/{guild}', 200, { tag_enabled: false }],
  ['GET /systems/@me/autoproxy?guild_id={guild}', 200],
  ['PATCH /systems/@me/autoproxy?guild_id={guild}', 200, { autoproxy_mode: 'off' }],
  ['GET /systems/{system}/members', 200],
  ['POST /members', 200, { name: 'Plum' }, ({ id }) => ({ plum: id })],
  ['GET /members/{plum}', 200],
  ['PATCH /members/{plum}', 200, { pronouns: 'they' }],
  ['PATCH /members/{plum}/guilds/{guild}', 200, { display_name: 'Damson' }],
  ['GET /members/{plum}/guilds/{guild}', 200],
  ['POST /groups', 200, { name: 'Trees' }, ({ id }) => ({ group: id })],
  ['GET /groups/{group}', 200],
  ['PATCH /groups/{group}', 200, { name: 'Fruit trees' }],
  ['GET /systems/{system}/groups', 200],
  ...LIST_CHANGES.flatMap((change): Call[] => [
    [`POST /members/{plum}/groups/${change}`, 204, ['{group}']],
    [`POST /groups/{group}/members/${change}`, 204, ['{plum}']],
  ]),
  ['GET /members/{plum}/groups', 200],
  ['GET /groups/{group}/members', 200],
  ['POST /systems/{system}/switches', 200, { members: ['{plum}'] }, ({ id }) => ({ switch: id })],
  ['GET /systems/{system}/switches', 200],
  ['GET /systems/{system}/fronters', 200],
  ['GET /systems/{system}/switches/{switch}', 200],
  ['PATCH /systems/{system}/switches/{switch}', 200, { timestamp: '2020-01-01T00:00:00Z' }],
  ['PATCH /systems/{system}/switches/{switch}/members', 200, ['{apple}']],
  ['DELETE /systems/{system}/switches/{switch}', 204],
  ['DELETE /groups/{group}', 204],
  ['DELETE /members/{plum}', 204],
  ['GET /messages/{proxied}', 200],
];

const image = new FormData();
const gif = Buffer.from('GIF89a\x01\0\x01\0\0\0\0;', 'latin1');
image.set('image', new Blob([gif], { type: 'image/gif' }), 'dot.gif');
const fern = { username: 'fern', password: PASSWORD };

const DECENT: Call[] = [
  ['GET /', 200],
  ['GET /settings', 200],
  ['POST /settings', 200, { name: 'Greenhouse' }],
  ['GET /properties', 200],
  ['POST /upload-image', 200, image, ({ path }) => ({ upload: path })],
  ['POST /emotes', 201, { shortcode: 'dot', imageURL: '{upload}' }],
  ['GET /emotes', 200],
  ['GET /emotes/dot', 302],
  ['DELETE /emotes/dot', 200],
  ['POST /users', 201, fern, ({ user }) => ({ fern: user.id })],
  ['GET /users', 200],
  ['GET /users/{fern}', 200],
  ['PATCH /users/{fern}', 200, { flair: 'green' }],
  ['GET /username-available/moss', 200],
  ['POST /sessions', 200, fern, ({ sessionID }) => ({ session: sessionID })],
  ['GET /sessions', 200],
  ['GET /sessions/{session}', 200],
  ['DELETE /sessions/{session}', 200],
  ['POST /channels', 201, { name: 'shed' }, ({ channelID }) => ({ shed: channelID })],
  ['GET /channels', 200],
  ['GET /channels/{shed}', 200],
  ['PATCH /channels/{shed}', 200, { name: 'barn' }],
  ['POST /messages', 201, { channelID: '{shed}', text: 'Hi' }, (json) => ({ hi: json.messageID })],
  ['GET /messages/{hi}', 200],
  ['PATCH /messages/{hi}', 200, { text: 'Hello' }],
  ['GET /channels/{shed}/messages', 200],
  ['POST /channels/{shed}/mark-read', 200],
  ['POST /channels/{shed}/pins', 200, { messageID: '{hi}' }],
  ['GET /channels/{shed}/pins', 200],
  ['DELETE /channels/{shed}/pins/{hi}', 200],
  ['DELETE /messages/{hi}', 200],
  ['DELETE /channels/{shed}', 200],
];

const G = '/guilds/{guild}';
const M = `${G}/{thistle}`;
const reason = 'Off topic';

const SHINPURU: Call[] = [
  ['GET /me', 200],
  ['GET /guilds', 200],
  [`GET ${G}`, 200],
  [`GET ${G}/members`, 200],
  [`GET ${M}`, 200],
  [`GET ${M}/permissions`, 200],
  [`GET ${M}/permissions/allowed`, 200],
  [`POST ${M}/reports`, 201, { type: 3, reason }, ({ id }) => ({ report: id })],
  [`GET ${G}/reports`, 200],
  [`GET ${G}/reports/counts`, 200],
  [`GET ${M}/reports`, 200],
  [`GET ${M}/reports/counts`, 200],
  ['GET /reports/{report}', 200],
  [`POST ${M}/kick`, 201, { reason }],
  [`POST ${M}/ban`, 201, { reason }],
  [`GET ${G}/settings`, 200],
  [`POST ${G}/settings`, 200, { prefix: '!' }],
  [`GET ${G}/permissions`, 200],
  [`POST ${G}/permissions`, 200, { perm: '+sp.chat.say', roles: ['{guild}'] }],
  [`GET ${G}/backups`, 200],
  [`GET ${G}/backups/{backup}/download`, 200],
  [`POST ${G}/backups/toggle`, 200, { enabled: true }],
  ['GET /settings/presence', 200],
  ['POST /settings/presence', 200, { game: 'Chess', status: 'online' }],
  ['GET /settings/noguildinvite', 200],
  ['POST /settings/noguildinvite', 200, { guild_id: '{guild}', message: 'Join us' }],
  ['POST /sysinfo', 200],
  ['POST /token', 200],
  ['GET /token', 200],
  ['DELETE /token', 200],
];

const server = useServer();
const ids: Record<string, string> = {};

beforeAll(async () => {
  const { admin, homeGuildId: guildId } = server;
  async function make(name: string, input: object, field: string) {
    return (await admin.mutate(name, input, `${field} { id }`))[field].id;
  }
  ids.admin = admin.id;
  ids.guild = guildId;
  ids.thistle = (await server.user()).id;
  ids.backup = await make('createGuildBackup', { guildId }, 'backup');
  ids.system = await make('createSystem', {}, 'system');
  ids.apple = await make('createMember', { name: 'Apple' }, 'member');
  const message = { channelId: await server.channel(), text: 'Hi', memberId: ids.apple };
  ids.proxied = await make('sendMessage', message, 'message');
});

const fill = (text: string) => text.replace(/\{(\w+)\}/g, (_, name) => ids[name]);

describe.each([
  ['PluralKit v1', '/v1', PLURALKIT_V1],
  ['PluralKit v2', '/v2', PLURALKIT_V2],
  ['Decent', '/api', DECENT],
  ['shinpuru', '/api', SHINPURU],
])('%s', (_, prefix, calls) => {
  for (const [route, status, body, keep] of calls) {
    test(`serves ${route}`, async () => {
      const [method, path] = fill(route).split(' ');
      const sent = body && !(body instanceof FormData) ? fill(JSON.stringify(body)) : body;
      const response = await server.admin.http(method, prefix + path, sent);
      expect(response.status, response.text).toBe(status);
      Object.assign(ids, keep?.(response.json));
    });
  }
});

describe('/api, which Decent and shinpuru share', () => {
  const errorAt = async (path: string) => (await server.admin.http('GET', `/api${path}`)).json;

  test.each(['/me/x', '/guilds/x', '/reports', '/token/x', '/settings/presence/x'])(
    "answers the unknown %s in shinpuru's shape",
    async (path) => expect(await errorAt(path)).toEqual({ code: 404, message: 'not found' }),
  );

  test.each(['/members', '/tokens', '/settings/other', '/messages/1'])(
    "answers the unknown %s in Decent's shape",
    async (path) => expect(await errorAt(path)).toMatchObject({ error: { code: 'NOT_FOUND' } }),
  );

  test("takes Decent's session header on Decent's routes only", async () => {
    const headers = { 'x-session-id': server.admin.token };
    const statusAt = async (path: string) =>
      (await server.anonymous.http('GET', path, undefined, headers)).status;
    expect([await statusAt('/api/sessions'), await statusAt('/api/me')]).toEqual([200, 401]);
  });
});
