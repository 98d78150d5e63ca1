import { beforeAll, describe, expect, it } from 'vitest';
import { setProperty } from '../../src/community/operator.js';
import type { Client } from '../support/client.js';
import { PASSWORD, useServer } from '../support/server.js';
import { ids, ok, openSocket, outcome, PATIENTLY, readUser, received, send } from './helpers.js';

const server = useServer();
let admin: Client, channelID: string;

beforeAll(async () => {
  admin = server.admin;
  channelID = await server.channel();
  await setProperty(server.services, 'requireAuthorization', true);
});

const authorize = ({ id }: Client, authorized: boolean) =>
  ok(admin, `PATCH /users/${id}`, { authorized });

/** A user who is shut out gets no presence event, so this asks an admin. */
async function socketOf(user: Client) {
  const socket = await openSocket(server);
  socket.pong(user.token);
  await expect.poll(async () => (await readUser(admin, user.id)).online, PATIENTLY).toBe(true);
  return socket;
}

describe('while authorization is on', () => {
  it('the properties say so to anyone', async () => {
    await setProperty(server.services, 'useSecure', true);
    expect(await ok(server.anonymous, 'GET /properties')).toEqual({
      properties: { useSecure: true, useAuthorization: true },
    });
  });

  it('a new user can register, log in and out, and sees no mention', async () => {
    const { anonymous } = server;
    const login = { username: 'newcomer', password: PASSWORD };
    const { user } = await ok(anonymous, 'POST /users', login, 201);
    expect(user).toMatchObject({ authorized: false, email: null, mentions: [] });
    const { sessionID } = await ok(anonymous, 'POST /sessions', login);
    await send(admin, channelID, `<@${user.id}>`);
    expect((await ok(anonymous, `GET /sessions/${sessionID}`)).user).toEqual(user);
    expect(await ok(anonymous, `DELETE /sessions/${sessionID}`)).toEqual({});
  });

  it('only admins see who waits, and making one an admin does not let them in', async () => {
    const [member, waiting] = [await server.user(), await server.user()];
    await authorize(member, true);
    await ok(admin, `PATCH /users/${waiting.id}`, { permissionLevel: 'admin' });
    expect(await outcome(waiting, 'GET /users')).toBe('403 AUTHORIZATION_ERROR');
    expect(await ok(member, 'GET /users')).toEqual({
      users: [admin, member].map(({ id }) => expect.objectContaining({ id, authorized: true })),
    });
    const { users, unauthorizedUsers } = await ok(admin, 'GET /users');
    expect(ids(users)).toEqual([admin.id, member.id]);
    expect(unauthorizedUsers.at(-1)).toMatchObject({ id: waiting.id, authorized: false });
  });

  it('an open socket gets events exactly while its user is authorized', async () => {
    const [watcher, signedOut] = [await socketOf(admin), await openSocket(server)];
    const user = await server.user();
    const socket = await socketOf(user);
    async function whileShutOut() {
      await ok(admin, `PATCH /users/${user.id}`, { flair: 'waiting' });
      await send(admin, channelID, `<@${user.id}>`);
      expect(await received(server, watcher)).toMatchObject([[{ evt: 'message/new' }]]);
    }
    async function letIn() {
      await authorize(user, true);
      const data = { user: { id: user.id, authorized: true, online: true } };
      const frames = ['user/new', 'user/update'].map((evt) => ({ evt, data }));
      expect(await received(server, watcher, socket)).toMatchObject([frames, frames]);
    }

    await whileShutOut();
    expect(watcher.presence.all.map(({ data }) => data.userID)).not.toContain(user.id);
    await letIn();
    await authorize(user, false);
    const gone = { evt: 'user/gone', data: { userID: user.id } };
    expect([await watcher.events.next(), await socket.events.next()]).toEqual([gone, gone]);
    await whileShutOut();
    await letIn();

    await ok(user, `DELETE /sessions/${user.token}`);
    await watcher.sees('user/offline', user);
    await send(admin, channelID);
    await received(server, watcher);
    await setProperty(server.services, 'requireAuthorization', false);
    expect(await received(server, socket, signedOut)).toEqual([[], []]);
    expect(signedOut.presence.all).toEqual([]);
  });
});
