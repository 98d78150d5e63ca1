import { createHash } from 'node:crypto';
import { beforeAll, describe, expect, it } from 'vitest';
import type { Client } from '../support/client.js';
import { PASSWORD, useServer } from '../support/server.js';
import { ids, ok, outcome, readUser, withSession } from './helpers.js';

const server = useServer();
let ann: Client, bob: Client;

beforeAll(async () => {
  ann = await server.user('ann');
  bob = await server.user('bob');
});

function avatarOf(text: string) {
  const hash = createHash('md5').update(text).digest('hex');
  return `https://seccdn.libravatar.org/avatar/${hash}?d=retro`;
}

function tryLogin(username: string, password: unknown) {
  return outcome(server.anonymous, 'POST /sessions', { username, password });
}

describe('users', () => {
  it('are listed in the order they registered', async () => {
    const { users, ...rest } = await ok(bob, 'GET /users');
    expect(ids(users)).toEqual([server.admin.id, ann.id, bob.id]);
    expect(users.map((user: any) => user.permissionLevel)).toEqual(['admin', 'member', 'member']);
    expect(rest).toEqual({});
    expect((await ok(server.admin, 'GET /users')).unauthorizedUsers).toEqual([]);
  });

  it('get their own view on registering, and take their name', async () => {
    const available = () => ok(server.anonymous, 'GET /username-available/Ann');
    expect(await available()).toEqual({ available: true });
    const body = { username: 'Ann', password: '123456' };
    const { user } = await ok(server.anonymous, 'POST /users', body, 201);
    expect(user).toEqual({
      id: expect.any(String),
      username: 'Ann',
      avatarURL: avatarOf(user.id),
      permissionLevel: 'member',
      flair: null,
      online: false,
      mentions: [],
      email: null,
    });
    expect(await available()).toEqual({ available: false });
    expect(await outcome(ann, 'GET /username-available/a%20b')).toBe('400 INVALID_NAME');
  });

  it.each([
    ['a b', 'short', '400 INVALID_NAME'],
    ['', 'short', '400 INVALID_NAME'],
    ['a\0', 'short', '400 INVALID_NAME'],
    ['ann', 'short', '400 NAME_ALREADY_TAKEN'],
    ['free', 'short', '400 SHORT_PASSWORD'],
    ['free', 123456, '400 INVALID_PARAMETER_TYPE password'],
    ['free', undefined, '400 INCOMPLETE_PARAMETERS password'],
  ])('cannot register as %j with %j: %s', async (username, password, expected) => {
    expect(await outcome(server.anonymous, 'POST /users', { username, password })).toBe(expected);
  });

  it('show their email to nobody else, not even an admin', async () => {
    await ok(ann, `PATCH /users/${ann.id}`, { email: 'Ann@Example.com', flair: 'alto' });
    const { email, ...shared } = await readUser(ann, ann.id);
    expect(email).toBe('ann@example.com');
    expect(shared).toMatchObject({ flair: 'alto', avatarURL: avatarOf(email) });
    expect((await ok(ann, 'GET /users')).users).toContainEqual({ ...shared, email });
    for (const other of [server.anonymous, bob, server.admin]) {
      expect(await readUser(other, ann.id)).toEqual(shared);
      expect((await ok(other, 'GET /users')).users).toContainEqual(shared);
    }
  });
});

describe('changing a user', () => {
  it('keeps what is absent, and clears what is null or an empty email', async () => {
    const patch = (body: object) => ok(bob, `PATCH /users/${bob.id}`, body);
    await patch({ email: 'e'.repeat(254), flair: 'f'.repeat(50) });
    await patch({ email: '' });
    expect(await readUser(bob, bob.id)).toMatchObject({ email: null, flair: 'f'.repeat(50) });
    await patch({ flair: null });
    expect((await readUser(bob, bob.id)).flair).toBeNull();
  });

  it('is for that user and for admins', async () => {
    const user = await server.user();
    const route = `PATCH /users/${user.id}`;
    expect(await outcome(bob, route, { flair: 'x', id: bob.id })).toBe('403 NOT_YOURS');
    await ok(server.admin, route, { permissionLevel: 'admin' });
    expect(await readUser(bob, user.id)).toMatchObject({ permissionLevel: 'admin', flair: null });
  });

  it.each([
    ['permissionLevel', 'admin', '403 MUST_BE_ADMIN'],
    ['authorized', true, '403 MUST_BE_ADMIN'],
    ['permissionLevel', 'owner', '400 INVALID_PARAMETER_TYPE permissionLevel'],
    ['authorized', 'yes', '400 INVALID_PARAMETER_TYPE authorized'],
    ['email', 5, '400 INVALID_PARAMETER_TYPE email'],
    ['email', 'e'.repeat(255), '400 INVALID_PARAMETER_TYPE email'],
    ['flair', 'f'.repeat(51), '400 INVALID_PARAMETER_TYPE flair'],
    ['password', 'secret-2', '400 INVALID_PARAMETER_TYPE password'],
    ['password', { new: 'secret-2' }, '400 INVALID_PARAMETER_TYPE password'],
    ['password', { old: 'wrong', new: 'secret-2' }, '400 INCORRECT_PASSWORD'],
    ['password', { old: PASSWORD, new: 'short' }, '400 SHORT_PASSWORD'],
  ])('changes nothing when %s is refused (case %#)', async (key, value, expected) => {
    const before = await readUser(bob, bob.id);
    const body = { flair: 'changed', [key]: value };
    expect(await outcome(bob, `PATCH /users/${bob.id}`, body)).toBe(expected);
    expect(await readUser(bob, bob.id)).toEqual(before);
  });

  it('cannot authorize while authorization is off', async () => {
    const refusal = await outcome(server.admin, `PATCH /users/${bob.id}`, { authorized: true });
    expect(refusal).toBe('400 AUTHORIZATION_ERROR');
  });

  it("replaces the password given the user's own, and keeps their sessions", async () => {
    const user = await server.user();
    const route = `PATCH /users/${user.id}`;
    await ok(user, route, { password: { old: PASSWORD, new: 'secret-2' } });
    expect(await tryLogin(user.username, PASSWORD)).toBe('401 INCORRECT_PASSWORD');
    expect(await tryLogin(user.username, 'secret-2')).toBe('200');
    const byAdmin = (old: string) =>
      outcome(server.admin, route, { password: { old, new: 'secret-3' } });
    expect(await byAdmin(PASSWORD)).toBe('400 INCORRECT_PASSWORD');
    expect(await byAdmin('secret-2')).toBe('200');
    expect(await outcome(user, 'GET /sessions')).toBe('200');
  });
});

describe('a session', () => {
  it('can be listed, read and ended by its id', async () => {
    const { anonymous } = server;
    const login = { username: 'ann', password: PASSWORD };
    const { sessionID } = await ok(anonymous, 'POST /sessions', login);
    const { sessions } = await ok(ann, 'GET /sessions');
    expect(ids(sessions)).toEqual([ann.token, sessionID]);
    expect(await ok(anonymous, `GET /sessions/${sessionID}`)).toEqual({
      session: { id: sessionID, dateCreated: expect.toSatisfy(Number.isInteger) },
      user: await readUser(ann, ann.id),
    });

    expect(await ok(bob, `DELETE /sessions/${sessionID}`)).toEqual({});
    const ended = withSession(server, sessionID);
    expect(await outcome(ended, 'GET /sessions')).toBe('401 INVALID_SESSION_ID');
    expect(await outcome(anonymous, `GET /sessions/${sessionID}`)).toBe('404 NOT_FOUND');
    expect(await ok(ann, 'GET /sessions')).toEqual({ sessions: [sessions[0]] });
    expect(await outcome(bob, 'GET /sessions')).toBe('200');
  });

  it('needs a known name', async () => {
    expect(await tryLogin('ANN', PASSWORD)).toBe('404 NOT_FOUND');
    expect(await tryLogin('\0', PASSWORD)).toBe('404 NOT_FOUND');
  });
});
