import { describe, expect, test } from 'vitest';
import { resetPassword } from '../../src/community/operator.js';
import { PASSWORD, useServer } from '../support/server.js';
import { addMember, byApiToken, link } from '../systems/helpers.js';
import { credentialOf, follow, REVOKED } from './helpers.js';

const server = useServer();

describe('a session', () => {
  const secondLogin = (user: { username: string }) =>
    server.anonymous.login(user.username, PASSWORD);

  test('lasts 30 days and is listed for its user', async () => {
    const user = await server.user();
    const other = await secondLogin(user);
    const { viewer } = await user.data(
      '{ viewer { session { id createdAt expiresAt } sessions { id } } }',
    );
    expect(viewer.sessions).toEqual([{ id: user.token }, { id: other.token }]);
    expect(viewer.session.id).toBe(user.token);
    expect(Date.parse(viewer.session.expiresAt) - Date.parse(viewer.session.createdAt)).toBe(
      30 * 86_400_000,
    );
  });

  test('cannot be made from its row alone', async () => {
    const user = await server.user();
    const [{ id }] = await server.sql('SELECT "id" FROM "Session" WHERE "userId" = $1', [user.id]);
    for (const token of [id, id + id])
      expect(await credentialOf(user.with(`Bearer ${token}`))).toBe('BAD_CREDENTIAL');
  });

  test('ends at logout, with its subscriptions, and leaves the others', async () => {
    const user = await server.user();
    const other = await secondLogin(user);
    const events = await follow(user);
    await user.mutate('logout');
    expect(await events.ended).toMatchObject(REVOKED);
    expect([await credentialOf(user), await credentialOf(other)]).toEqual([
      'BAD_CREDENTIAL',
      'SESSION',
    ]);
  });

  test('can be ended from another of the same user, and by nobody else', async () => {
    const user = await server.user();
    expect(await server.admin.refused('endSession', { id: user.token })).toMatchObject({
      code: 'NOT_FOUND',
    });
    expect(await credentialOf(user)).toBe('SESSION');
    await (await secondLogin(user)).mutate('endSession', { id: user.token });
    expect(await credentialOf(user)).toBe('BAD_CREDENTIAL');
  });

  test('ends when it expires, with its subscriptions', async () => {
    const user = await server.user();
    const events = await follow(user);
    await server.sql('UPDATE "Session" SET "expiresAt" = now() WHERE "userId" = $1', [user.id]);
    server.services.store.onGap();
    expect(await credentialOf(user)).toBe('BAD_CREDENTIAL');
    expect(await events.ended).toMatchObject(REVOKED);
  });

  test('gives way to a newer one when the user has 1000', async () => {
    const user = await server.user();
    await server.sql(
      `INSERT INTO "Session" ("id", "userId", "expiresAt") SELECT n, $1, now() + '1 day' FROM generate_series(1, 998) n`,
      [user.id],
    );
    await secondLogin(user);
    expect(await credentialOf(user)).toBe('SESSION');
    await secondLogin(user);
    expect(await credentialOf(user)).toBe('BAD_CREDENTIAL');
  });

  test("ends, with the API token, when the operator resets the user's password", async () => {
    const user = await server.user();
    const clients = [user, await byApiToken(user)];
    expect(await Promise.all(clients.map(credentialOf))).toEqual(['SESSION', 'API_TOKEN']);
    await resetPassword(server.services, user.username, 'another-1');
    expect(await Promise.all(clients.map(credentialOf))).toEqual([
      'BAD_CREDENTIAL',
      'BAD_CREDENTIAL',
    ]);
    expect(await credentialOf(await server.anonymous.login(user.username, 'another-1'))).toBe(
      'SESSION',
    );
  });
});

describe('an API token', () => {
  test.each(['createApiToken', 'deleteApiToken'])(
    'ends at %s, with its subscriptions',
    async (mutation) => {
      const user = await server.user();
      const client = await byApiToken(user);
      const events = await follow(client);
      await user.mutate(mutation);
      expect(await events.ended).toMatchObject(REVOKED);
      expect(await credentialOf(client)).toBe('BAD_CREDENTIAL');
    },
  );

  test('counts its uses, and is not shown the sessions', async () => {
    const user = await server.user();
    const client = await byApiToken(user);
    expect(await client.data('{ viewer { session { id } sessions { id } } }')).toEqual({
      viewer: { session: null, sessions: null },
    });
    await credentialOf(client);
    expect(await user.data('{ viewer { apiToken { hits } } }')).toEqual({
      viewer: { apiToken: { hits: 2 } },
    });
  });

  test('is refused with altered claims or without a signature', async () => {
    const client = await byApiToken(await server.user());
    const [header, claims, signature] = client.authorization!.slice('Bearer '.length).split('.');
    const encode = (value: object) => Buffer.from(JSON.stringify(value)).toString('base64url');
    const prolonged = encode({
      ...JSON.parse(Buffer.from(claims, 'base64url').toString()),
      exp: 2 ** 33,
    });
    for (const token of [
      `${header}.${prolonged}.${signature}`,
      `${encode({ alg: 'none' })}.${claims}.`,
    ]) {
      expect(await credentialOf(client.with(`Bearer ${token}`))).toBe('BAD_CREDENTIAL');
    }
    expect(await credentialOf(client)).toBe('API_TOKEN');
  });
});

test('a credential counts only in its own form', async () => {
  const { owner, token, byToken } = await server.system();
  expect(await Promise.all([server.anonymous, byToken].map(credentialOf))).toEqual([
    'NONE',
    'SYSTEM_TOKEN',
  ]);
  for (const authorization of [`Bearer ${token}`, owner.token, `Bearer ${owner.id}`, 'Bearer']) {
    expect(await credentialOf(owner.with(authorization))).toBe('BAD_CREDENTIAL');
  }
});

describe('what a credential may not do', () => {
  const WRONG_KIND = { code: 'FORBIDDEN', reason: 'WRONG_CREDENTIAL_KIND' };

  test('only a login manages passwords, sessions, system tokens and links', async () => {
    const { id, owner, byToken } = await server.system();
    const partner = await link(owner, id, await server.user());
    const spare = await server.anonymous.login(owner.username, PASSWORD);
    const tokens = [await byApiToken(owner), byToken];
    const actions: [string, object?][] = [
      ['updateUser', { id: owner.id, password: { old: PASSWORD, new: PASSWORD } }],
      ['endSession', { id: spare.token }],
      ['createSystemInvitation', { username: 'admin' }],
      ['rotateSystemToken'],
      ['unlinkAccount', { userId: partner.id }],
      ['deleteAccount', { password: PASSWORD }],
    ];
    for (const action of [...actions, ['logout'] as [string]]) {
      for (const client of tokens)
        expect(await client.refused(...action), action[0]).toMatchObject(WRONG_KIND);
    }
    for (const action of actions) await owner.mutate(...action);
  });

  test('only a login accepts an invitation', async () => {
    const { id: systemId, owner } = await server.system();
    const guest = await server.user();
    await owner.mutate('createSystemInvitation', { username: guest.username });
    expect(
      await (await byApiToken(guest)).refused('acceptSystemInvitation', { systemId }),
    ).toMatchObject(WRONG_KIND);
    await guest.mutate('acceptSystemInvitation', { systemId });
  });

  test("a system token never acts or reads as an account, not even as an admin's", async () => {
    const { id, owner, byToken } = await server.system();
    await server.admin.mutate('updateUser', { id: owner.id, isAdmin: true });
    await owner.mutate('updateUser', { id: owner.id, email: 'owner@example.com' });
    const memberId = await addMember(byToken, 'Apple');
    const { viewer } = await byToken.data(
      '{ viewer { user { id } sessions { id } apiToken { hits } system { id accounts { email } } } }',
    );
    expect(viewer).toEqual({
      user: null,
      sessions: null,
      apiToken: null,
      system: { id, accounts: [{ email: null }] },
    });

    const byApi = await byApiToken(owner);
    const actions: [string, object?][] = [
      ['sendMessage', { channelId: await server.channel(), text: 'hi', memberId }],
      ['createGuild', { name: 'Grove' }],
      ['updateUser', { id: owner.id, flair: 'hi' }],
      ['updateServer', { name: 'Grove' }],
      ['linkExternalAccount', { systemId: id, accountId: '7' }],
      ['unlinkExternalAccount', { accountId: '7' }],
      ['deleteSystem'],
    ];
    for (const action of actions) {
      expect(await byToken.refused(...action), action[0]).toMatchObject(WRONG_KIND);
      await byApi.mutate(...action);
    }
    expect(await (await server.system()).byToken.refused('createApiToken')).toMatchObject(
      WRONG_KIND,
    );
  });
});
