import { decodeJwt, decodeProtectedHeader, SignJWT, UnsecuredJWT } from 'jose';
import { expect, onTestFinished, test } from 'vitest';
import { setProperty } from '../../src/community/operator.js';
import { DAY_MS } from '../../src/lib/time.js';
import { version } from '../../src/lib/version.js';
import type { Client } from '../support/client.js';
import { PASSWORD, startTestServer, useOwnServer } from '../support/server.js';
import { get, NEVER, OK, post, UNAUTHORIZED } from './community.js';

const server = useOwnServer();

async function issueToken(user: Client) {
  const issued = await post(user, '/api/token');
  return { ...issued, client: user.with(`Bearer ${issued.token}`) };
}

async function whoIs(client: Client, headers: Record<string, string> = {}) {
  const { json } = await client.http('GET', '/api/me', undefined, headers);
  return json.id ?? json;
}

test("a token is an HS256 JWT with shinpuru's claims, good for 365 days", async () => {
  const user = await server.user();
  const { token, created, expires, ...usage } = await issueToken(user);
  const iat = Math.floor(Date.parse(created) / 1000);
  expect(decodeProtectedHeader(token)).toEqual({ alg: 'HS256', typ: 'JWT' });
  expect(decodeJwt(token)).toEqual({
    iss: `shinpuru v.${version}`,
    sub: user.id,
    iat,
    nbf: iat,
    exp: iat + 365 * 24 * 3600,
    sp_salt: expect.stringMatching(/^[A-Za-z0-9+/]{22}==$/),
  });
  expect(Date.parse(expires) - Date.parse(created)).toBe(365 * DAY_MS);
  expect(usage).toMatchObject({ hits: 0, last_access: NEVER });
  expect(await get(user, '/api/token')).toEqual({ created, expires, hits: 0, last_access: NEVER });
});

test('the scheme has any case, and Authentication stands in for Authorization', async () => {
  const user = await server.user();
  const { token } = await issueToken(user);
  expect(await whoIs(user.with(`bEaReR ${token}`))).toBe(user.id);
  const fallback = { authentication: `bearer ${token}` };
  expect(await whoIs(server.anonymous, fallback)).toBe(user.id);
  expect(await whoIs(server.admin, fallback)).toBe(server.admin.id);
});

test('anything but a genuine bearer token is 401', async () => {
  const { owner, token: systemToken } = await server.system();
  const { token } = await issueToken(owner);
  const claims = decodeJwt(token);
  const [header, , signature] = token.split('.');
  const otherUser = JSON.stringify({ ...claims, sub: server.admin.id });
  const notGenuine = [
    'nonsense',
    'a.b.c',
    systemToken,
    `${header}.${Buffer.from(otherUser).toString('base64url')}.${signature}`,
    new UnsecuredJWT(claims).encode(),
    await new SignJWT(claims).setProtectedHeader({ alg: 'HS256' }).sign(new Uint8Array(32)),
  ];
  for (const value of [token, systemToken, 'Bearer', ...notGenuine.map((bad) => `Bearer ${bad}`)]) {
    expect(await whoIs(owner.with(value)), value).toEqual(UNAUTHORIZED);
  }
  const cookie = `__session=${owner.token}`;
  expect(await whoIs(server.anonymous, { cookie })).toEqual(UNAUTHORIZED);
});

test('a new token replaces the old one and starts its count anew', async () => {
  const user = await server.user();
  const first = await issueToken(user);
  const second = await issueToken(first.client);
  expect(await whoIs(first.client)).toEqual(UNAUTHORIZED);
  expect(await get(user, '/api/token')).toMatchObject({ hits: 0, last_access: NEVER });
  expect(await whoIs(second.client)).toBe(user.id);
});

test('POST /token ignores its body', async () => {
  expect(await post(await server.user(), '/api/token', '{broken')).toHaveProperty('token');
});

test('a token works on another node, and deleting it ends it and its subscriptions there', async () => {
  const otherNode = await startTestServer({ databaseUrl: server.databaseUrl });
  onTestFinished(() => otherNode.close());
  const user = await server.user();
  const remote = (await issueToken(user)).client.at(otherNode.url);
  const events = await remote.subscribe(
    'subscription ($after: String) { viewerEvents(after: $after) { __typename } }',
  );
  await server.channel();
  await events.until(({ __typename }) => __typename === 'ChannelCreated');
  expect(await whoIs(remote)).toBe(user.id);

  expect((await user.http('DELETE', '/api/token')).json).toEqual(OK);
  expect(await whoIs(remote)).toEqual(UNAUTHORIZED);
  expect(await events.ended).toMatchObject([{ extensions: { code: 'UNAUTHENTICATED' } }]);
});

test('without a token, GET is 404 and DELETE is 200', async () => {
  const user = await server.user();
  const { json } = await user.http('GET', '/api/token');
  expect(json).toEqual({ code: 404, message: 'no token found' });
  expect((await user.http('DELETE', '/api/token')).json).toEqual(OK);
});

test('every request with the token counts, on any API, without a write for each', async () => {
  const user = await server.user();
  const { client, created } = await issueToken(user);
  await server.sql(`
    CREATE TABLE writes (id serial);
    CREATE FUNCTION note_write() RETURNS trigger LANGUAGE plpgsql
      AS 'BEGIN INSERT INTO writes DEFAULT VALUES; RETURN NULL; END';
    CREATE TRIGGER noted AFTER UPDATE ON "ApiToken"
      FOR EACH ROW WHEN (NEW."userId" = '${user.id}') EXECUTE FUNCTION note_write()`);

  for (let round = 0; round < 20; round++) {
    await get(client, '/api/me');
    await client.data('{ viewer { credential } }');
  }
  await get(user, '/api/me');

  const usage = await get(user, '/api/token');
  expect(usage.hits).toBe(40);
  expect(Date.parse(usage.last_access)).toBeGreaterThan(Date.parse(created));
  // Reading the count saves it, and the periodic save may have come in between.
  expect((await server.sql('SELECT FROM writes')).length).toBeOneOf([1, 2, 3]);
});

test('a token cannot manage passwords, sessions or system tokens', async () => {
  const { owner } = await server.system();
  const { client } = await issueToken(owner);
  const password = { old: PASSWORD, new: 'secret-2' };
  const attempts: [string, object?][] = [
    ['updateUser', { id: owner.id, password }],
    ['rotateSystemToken'],
    ['endSession', { id: owner.token }],
    ['deleteAccount', { password: PASSWORD }],
  ];
  const { viewer } = await client.data('{ viewer { credential session { id } sessions { id } } }');
  expect(viewer).toEqual({ credential: 'API_TOKEN', session: null, sessions: null });
  for (const [name, input] of attempts) {
    expect(await client.refused(name, input), name).toMatchObject({
      reason: 'WRONG_CREDENTIAL_KIND',
    });
  }
});

test('on a closed server, a token works only while its user is authorized', async () => {
  const user = await server.user();
  const { client } = await issueToken(user);
  await setProperty(server.services, 'requireAuthorization', true);
  onTestFinished(() => setProperty(server.services, 'requireAuthorization', false));
  expect(await whoIs(client)).toEqual(UNAUTHORIZED);
  await server.admin.mutate('updateUser', { id: user.id, authorized: true });
  expect(await whoIs(client)).toBe(user.id);
});
