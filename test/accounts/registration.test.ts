import { describe, expect, test } from 'vitest';
import { PASSWORD, uniqueName, useOwnServer, useServer } from '../support/server.js';

describe('with open registration', () => {
  const server = useServer();
  const register = (username: string, password = PASSWORD) =>
    server.anonymous.mutate('register', { username, password });

  test('a new account is no admin, is in the home guild, and its password is stored hashed', async () => {
    const user = await server.user('ann');
    const { viewer } = await user.data(
      '{ viewer { credential user { username isAdmin } guilds { id } } }',
    );
    expect(viewer).toEqual({
      credential: 'SESSION',
      user: { username: 'ann', isAdmin: false },
      guilds: [{ id: server.homeGuildId }],
    });
    const [{ passwordHash }] = await server.sql(
      'SELECT "passwordHash" FROM "User" WHERE "id" = $1',
      [user.id],
    );
    expect(passwordHash).toMatch(/^\$2[aby]\$04\$/);
  });

  test.each([
    ['an empty name', '', PASSWORD, 'INVALID_NAME'],
    ['a name with a space', 'a b', PASSWORD, 'INVALID_NAME'],
    ['an overlong name', 'x'.repeat(101), PASSWORD, 'INVALID_NAME'],
    ['a taken name', 'admin', PASSWORD, 'NAME_TAKEN'],
    ['a short password', 'free', '12345', 'SHORT_PASSWORD'],
  ])('%s is refused', async (_, username, password, reason) => {
    expect(await server.anonymous.refused('register', { username, password })).toMatchObject({
      reason,
    });
  });

  test('of two who want one name at once, one gets it', async () => {
    const available = async () =>
      (await server.anonymous.data('{ usernameAvailable(username: "twin") }')).usernameAvailable;
    const attempt = () =>
      server.anonymous.graphql(
        `mutation { register(input: { username: "twin", password: "${PASSWORD}" }) { user { id } } }`,
      );
    expect(await available()).toBe(true);
    const results = await Promise.all([attempt(), attempt()]);
    expect(results.flatMap(({ errors = [] }) => errors)).toMatchObject([
      { extensions: { reason: 'NAME_TAKEN' } },
    ]);
    expect(await available()).toBe(false);
  });

  test("a login is refused for a wrong password, an unknown name and the server's own user", async () => {
    const attempts = [
      ['admin', 'wrong-one', 'INCORRECT_PASSWORD'],
      ['Admin', PASSWORD, 'UNKNOWN_USERNAME'],
      ['Tutti', '', 'INCORRECT_PASSWORD'],
    ];
    for (const [username, password, reason] of attempts) {
      expect(await server.anonymous.refused('login', { username, password })).toMatchObject({
        code: 'UNAUTHENTICATED',
        reason,
      });
    }
  });

  test('all of a long password counts', async () => {
    const username = uniqueName();
    const stem = 'ü'.repeat(500);
    await register(username, `${stem}a`);
    for (const password of [`${stem}b`, stem, stem.slice(0, 36)]) {
      expect(await server.anonymous.refused('login', { username, password })).toMatchObject({
        reason: 'INCORRECT_PASSWORD',
      });
    }
    expect((await server.anonymous.login(username, `${stem}a`)).username).toBe(username);
  });

  test('changing a password takes the old one, even for an admin', async () => {
    const user = await server.user();
    const change = (old: string, next = 'another-1') => ({
      id: user.id,
      password: { old, new: next },
    });
    for (const client of [user, server.admin]) {
      expect(await client.refused('updateUser', change('guess-1'))).toMatchObject({
        reason: 'INCORRECT_PASSWORD',
      });
    }
    expect(await user.refused('updateUser', change(PASSWORD, 'short'))).toMatchObject({
      reason: 'SHORT_PASSWORD',
    });
    await user.mutate('updateUser', change(PASSWORD));
    expect(
      await server.anonymous.refused('login', { username: user.username, password: PASSWORD }),
    ).toMatchObject({ reason: 'INCORRECT_PASSWORD' });
    expect((await server.anonymous.login(user.username, 'another-1')).id).toBe(user.id);
  });

  test('an email is shown only to its user, and sets the avatar for all', async () => {
    const user = await server.user();
    await user.mutate('updateUser', { id: user.id, email: 'Test@Example.com' });
    const query = `{ user(id: "${user.id}") { email avatarUrl } }`;
    const avatarUrl = expect.stringContaining('/55502f40dc8b7c769880b10874abc9d0');
    expect((await user.data(query)).user).toEqual({ email: 'test@example.com', avatarUrl });
    for (const client of [server.admin, server.anonymous])
      expect((await client.data(query)).user).toEqual({ email: null, avatarUrl });
  });

  test("only an admin edits another's account, the server or who is an admin", async () => {
    const [user, other] = [await server.user(), await server.user()];
    const edits: [string, object, string][] = [
      ['updateUser', { id: other.id, flair: 'hi' }, 'NOT_YOURS'],
      ['updateServer', { name: 'Grove' }, 'MUST_BE_ADMIN'],
      ['updateUser', { id: user.id, isAdmin: true }, 'MUST_BE_ADMIN'],
    ];
    for (const [name, input, reason] of edits) {
      expect(await user.refused(name, input)).toMatchObject({ reason });
      await server.admin.mutate(name, input);
    }
    expect(
      await user.data(
        `{ server { name } user(id: "${other.id}") { flair } viewer { user { isAdmin } } }`,
      ),
    ).toEqual({
      server: { name: 'Grove' },
      user: { flair: 'hi' },
      viewer: { user: { isAdmin: true } },
    });
  });
});

describe('with closed registration', () => {
  const server = useOwnServer({ registrationOpen: false });

  test('only an admin creates accounts', async () => {
    const login = (username: string) => ({ username, password: PASSWORD });
    expect(await server.anonymous.data('{ server { registrationOpen } }')).toEqual({
      server: { registrationOpen: false },
    });
    await server.admin.mutate('register', login('ann'));
    for (const client of [server.anonymous, await server.anonymous.login('ann', PASSWORD)]) {
      expect(await client.refused('register', login('bob'))).toMatchObject({
        reason: 'REGISTRATION_CLOSED',
      });
    }
  });
});
