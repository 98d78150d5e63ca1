import { once } from 'node:events';
import { json } from 'node:stream/consumers';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { limits, rates, type RateName } from '../../src/lib/limits.js';
import { apis } from '../../src/rest/apis.js';
import { READ_PATHS, UPLOAD } from '../ops/samples.js';
import { PASSWORD, startTestServer, uniqueName, useOwnServer } from '../support/server.js';
import { graphqlSocket, openSocket } from './sockets.js';

// The tests stand in for a proxy, so that each can have an address of its own.
const server = useOwnServer({ rateLimit: true, trustedProxies: ['loopback'] });

const LOGIN = 'login(input: { username: "admin", password: "a wrong guess" }) { token }';

function from(address: string, client = server.anonymous) {
  const headers = { 'x-forwarded-for': address };
  const http = (method: string, path: string, body?: unknown) =>
    client.http(method, path, body, headers);
  const graphql = (query: string, variables?: object) =>
    http('POST', '/graphql', { query, variables });
  return { headers, http, graphql };
}

/** Leaves the address one point. */
async function nearlyUseUp(rate: RateName, address: string) {
  for (let used = 1; used < rates[rate].points; used++) {
    await server.services.rateLimiter.consume(rate, address);
  }
}

function limited(rate: RateName) {
  const retryAfterSeconds = expect.any(Number);
  return {
    extensions: { code: 'RATE_LIMITED', limit: rate, max: rates[rate].points, retryAfterSeconds },
  };
}

function expectToldToWait({ status, headers }: { status: number; headers: Headers }) {
  expect(status).toBe(429);
  expect(headers.get('retry-after')).toMatch(/^[1-9]\d*$/);
  expect(headers.get('access-control-allow-origin')).toBe('*');
}

function aliased(count: number, field: () => string) {
  return `mutation { ${Array.from({ length: count }, (_, n) => `a${n}: ${field()}`)} }`;
}

async function refusedUpgrade(path: string, headers: Record<string, string>) {
  const { socket } = openSocket(server.url + path, 'graphql-transport-ws', { headers });
  const [, response] = await once(socket, 'unexpected-response');
  const { statusCode: status } = response;
  return { status, retryAfter: response.headers['retry-after'], json: await json(response) };
}

test('the request rate is shared by all APIs, and each refuses in its own shape', async () => {
  const client = from('192.0.2.1', server.admin);
  const { graphql } = await graphqlSocket(server.admin, { headers: client.headers });
  await nearlyUseUp('request', '192.0.2.1');
  const decent = { json: { error: { code: 'RATE_LIMITED' } } };
  const shapes: Record<string, object> = {
    'pluralkit-v1': { json: undefined, text: expect.stringContaining('request rate') },
    'pluralkit-v2': { json: { code: 0, message: expect.any(String) } },
    shinpuru: { json: { code: 429, message: expect.any(String) } },
    decent,
    uploads: decent,
  };

  for (const { name } of apis) {
    const answer = await client.http('GET', READ_PATHS[name]);
    expectToldToWait(answer);
    expect(answer).toMatchObject(shapes[name]);
  }
  const overHttp = await client.graphql('{ cursor }');
  expectToldToWait(overHttp);
  const refusal = { errors: [limited('request')] };
  expect(overHttp.json).toMatchObject(refusal);
  expect(await graphql('{ cursor }')).toMatchObject(refusal);
  expect(await refusedUpgrade('/', client.headers)).toMatchObject({ status: 429, json: refusal });
  expect((await client.http('GET', '/readyz')).status).toBe(200);
  expect((await from('192.0.2.2').graphql('{ cursor }')).status).toBe(200);
});

test('each alias of a login is a guess, on whichever transport', async () => {
  const client = from('192.0.2.3');
  const socket = await graphqlSocket(server.anonymous, { headers: client.headers });
  const half = rates.password.points / 2;

  const first = await client.graphql(aliased(half, () => LOGIN));
  const second = await socket.graphql(aliased(half + 2, () => LOGIN));

  const guess = { extensions: { reason: 'INCORRECT_PASSWORD' } };
  expect([...first.json.errors, ...second.errors]).toMatchObject([
    ...Array(2 * half).fill(guess),
    limited('password'),
    limited('password'),
  ]);
  const account = { username: 'admin', password: PASSWORD };
  expectToldToWait(await client.http('POST', '/api/sessions', account));
  expectToldToWait(await client.graphql(`mutation { ${LOGIN} }`));
});

test('a change of password and the deletion of an account are guesses too', async () => {
  const user = await server.user();
  const client = from('192.0.2.4', user);
  const change = { password: { old: 'a wrong guess', new: PASSWORD } };
  await nearlyUseUp('password', '192.0.2.4');

  expect((await client.http('PATCH', `/api/users/${user.id}`, change)).status).toBe(400);

  expectToldToWait(await client.http('PATCH', `/api/users/${user.id}`, change));
  expectToldToWait(
    await client.graphql('mutation { deleteAccount(input: { password: "guess" }) { deletedId } }'),
  );
});

test('each alias of a registration counts, and those that passed are reported', async () => {
  const client = from('192.0.2.5');
  const register = () =>
    `register(input: { username: "${uniqueName('many')}", password: "${PASSWORD}" }) { __typename }`;

  const { status, json } = await client.graphql(aliased(rates.register.points + 1, register));

  expect([status, json.errors]).toMatchObject([200, [limited('register')]]);
  expectToldToWait(await client.http('POST', '/api/users', { username: 'x', password: PASSWORD }));
  expect(await server.sql(`SELECT FROM "User" WHERE username LIKE 'many%'`)).toHaveLength(
    rates.register.points,
  );
});

test('a batch of operations is refused whole', async () => {
  const batch = Array(20).fill({ query: `mutation { ${LOGIN} }` });

  expect(await from('192.0.2.6').http('POST', '/graphql', batch)).toMatchObject({
    status: 400,
    json: { errors: [{ extensions: { code: 'BAD_REQUEST' } }] },
  });
});

test.each([
  ['write', '192.0.2.7'],
  ['bulk', '192.0.2.8'],
] as const)('past the %s rate an upload is refused and reads go on', async (rate, address) => {
  const client = from(address, server.admin);
  const upload = () =>
    client.graphql('mutation ($i: UploadImageInput!) { uploadImage(input: $i) { __typename } }', {
      i: UPLOAD,
    });
  await nearlyUseUp(rate, address);

  expect((await upload()).json.errors).toBeUndefined();
  const refused = await upload();

  expectToldToWait(refused);
  expect(refused.json.errors).toMatchObject([limited(rate)]);
  expect((await client.graphql('{ cursor }')).status).toBe(200);
});

test('an address holds a limited number of sockets, of both kinds together', async () => {
  const { headers } = from('192.0.2.9');
  const open = () => openSocket(`${server.url}/`, undefined, { headers });
  const sockets = Array.from({ length: limits.socketsPerAddress }, open);
  await Promise.all(sockets.map(({ inbox }) => inbox.next()));

  expect(await refusedUpgrade('/graphql', headers)).toMatchObject({
    status: 429,
    retryAfter: '10',
    json: { errors: [{ extensions: { limit: 'socketsPerAddress' } }] },
  });
  sockets[0].socket.close();
  await vi.waitFor(() => open().inbox.next(), 10_000);
});

describe('X-Forwarded-For', () => {
  const login = (header: string, client = server.anonymous) =>
    from(header, client).graphql(`mutation { ${LOGIN} }`);

  test.each([
    ['what the client put first', '198.51.100.1, 192.0.2.10', '198.51.100.2, 192.0.2.10'],
    ['the rest of an IPv6 /64', '2001:db8:0:1::1', '2001:DB8::1:a:b:c:d'],
    ['a mapping into IPv6', '192.0.2.11', '::ffff:192.0.2.11'],
    ['a zone', '2001:db8:0:2::1', '2001:db8:0:2::1%a:b:c:d:e:f:g:h'],
  ])('gives no new allowance for %s', async (_, one, other) => {
    await from(one).graphql(aliased(rates.password.points, () => LOGIN));

    expect((await login(other)).status).toBe(429);
  });

  test('counts for nothing unless the proxy is trusted', async () => {
    const direct = await startTestServer({ databaseUrl: server.databaseUrl, rateLimit: true });
    onTestFinished(direct.close);

    await from('192.0.2.12', direct.anonymous).graphql(aliased(rates.password.points, () => LOGIN));

    expect((await login('192.0.2.13', direct.anonymous)).status).toBe(429);
  });
});

test('closed registration holds on every API, and logins go on', async () => {
  const closed = await startTestServer({
    databaseUrl: server.databaseUrl,
    registrationOpen: false,
  });
  onTestFinished(closed.close);
  const account = { username: 'late', password: PASSWORD };

  expect(await closed.anonymous.refused('register', account)).toMatchObject({
    reason: 'REGISTRATION_CLOSED',
  });
  expect((await closed.anonymous.http('POST', '/api/users', account)).status).toBe(403);
  await closed.anonymous.login('admin', PASSWORD);
});
