import { beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { Operation } from '../../src/graph/execution/operation.js';
import type { Client } from '../support/client.js';
import { PASSWORD, useServer } from '../support/server.js';
import {
  ok,
  openSocket,
  PATIENTLY,
  readUser,
  received,
  send,
  signedInSocket,
  type DecentSocket,
} from './helpers.js';

const server = useServer();
let channelID: string;

beforeAll(async () => void (channelID = await server.channel()));

function spyOn<T extends object>(target: T, method: keyof T) {
  const spy = vi.spyOn(target as any, method as any);
  onTestFinished(() => spy.mockRestore());
  return spy;
}

/** Marking a channel read is told to that user's sockets alone. */
async function isSignedIn(socket: DecentSocket, user: Client) {
  await socket.flush();
  await ok(user, `POST /channels/${channelID}/mark-read`);
  const [frames] = await received(server, socket);
  return frames.some(({ evt }) => evt === 'channel/update');
}

describe('a socket', () => {
  it('gets pingdata on connecting and every 10 seconds, until it closes', async () => {
    vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval'] });
    onTestFinished(() => void vi.useRealTimers());
    const { pings, flush, socket } = await openSocket(server);
    vi.advanceTimersByTime(29_999);
    await flush();
    expect(pings.all).toEqual(Array(3).fill({ evt: 'pingdata' }));
    socket.close();
    await expect.poll(() => vi.getTimerCount(), PATIENTLY).toBe(0);
  });

  it.each([null, '', 'unknown'])('is signed out by the session id %j', async (sessionID) => {
    const user = await server.user();
    const socket = await signedInSocket(server, user);
    socket.pong(sessionID);
    await socket.sees('user/offline', user);
    expect(await isSignedIn(socket, user)).toBe(false);
  });

  it('ignores every other frame, and does no work for a repeated session id', async () => {
    const user = await server.user();
    const socket = await signedInSocket(server, user);
    const admissions = spyOn(server.services.rateLimiter, 'consume');
    const subscriptions = spyOn(server.graph.hub, 'subscribe');
    for (const sessionID of [undefined, 5, {}, false, user.token]) socket.pong(sessionID);
    const signOut = { evt: 'pongdata', data: { sessionID: null } };
    for (const frame of [null, [], { ...signOut, evt: 'other' }, { ...signOut, data: null }])
      socket.socket.send(JSON.stringify(frame));
    socket.socket.send('{not json');
    socket.socket.send(Buffer.from(JSON.stringify(signOut)));
    await socket.flush();
    expect(admissions).not.toHaveBeenCalled();
    expect(await isSignedIn(socket, user)).toBe(true);
    expect(subscriptions).not.toHaveBeenCalled();
  });

  it('ends up as the last session of a burst, without trying each', async () => {
    const user = await server.user();
    const socket = await openSocket(server);
    const subscriptions = spyOn(server.graph.hub, 'subscribe');
    for (let count = 0; count < 500; count++) socket.pong(`unknown-${count}`);
    socket.pong(user.token);
    await socket.sees('user/online', user);
    expect(subscriptions.mock.calls.length).toBeLessThan(50);
  });

  it('gets each message once and in order while its session changes and ends', async () => {
    const users = await Promise.all([server.user(), server.user(), server.user()]);
    const socket = await openSocket(server);
    const sent: string[] = [];
    let isDone = false;
    const senders = Array.from({ length: 4 }, async () => {
      while (!isDone) sent.push(await send(server.admin, channelID));
    });
    for (const user of users) {
      socket.pong(user.token);
      await socket.sees('user/online', user);
    }
    await ok(users[2], `DELETE /sessions/${users[2].token}`);
    await socket.sees('user/offline', users[2]);
    isDone = true;
    await Promise.all(senders);
    const [frames] = await received(server, socket);
    expect(frames.map(({ data }) => data.message.id)).toEqual(sent.sort());
  });

  it.each([
    ['logout', (user: Client) => ok(user, `DELETE /sessions/${user.token}`)],
    [
      'expiry',
      ({ id }: Client) =>
        server.sql('UPDATE "Session" SET "expiresAt" = now() WHERE "userId" = $1', [id]),
    ],
  ])('goes on signed out after %s, and can sign in again', async (_, endSession) => {
    const user = await server.user();
    const socket = await signedInSocket(server, user);
    await endSession(user);
    await socket.sees('user/offline', user);
    const again = await server.anonymous.login(user.username, PASSWORD);
    expect(await isSignedIn(socket, again)).toBe(false);
    socket.pong(again.token);
    await socket.sees('user/online', user);
    expect(await isSignedIn(socket, again)).toBe(true);
  });

  it('shares one rendering of a message with all the others', async () => {
    const users = await Promise.all([server.user(), server.user(), server.user()]);
    const signedIn = users.map((user) => signedInSocket(server, user));
    const sockets = await Promise.all([...signedIn, openSocket(server)]);
    const runs = spyOn(Operation.prototype, 'run');
    await send(users[0], channelID);
    await Promise.all(sockets.map(({ events }) => events.next()));
    const renderings = runs.mock.calls.filter(([, , root]: any) => root?.message);
    expect(renderings).toHaveLength(1);
  });
});

describe('a user', () => {
  it('is online from their first socket to their last, whichever session they use', async () => {
    const user = await server.user();
    const other = await server.anonymous.login(user.username, PASSWORD);
    const [watcher, second] = await Promise.all([openSocket(server), openSocket(server)]);
    const isOnline = async () => (await readUser(user, user.id)).online;
    expect(await isOnline()).toBe(false);

    const first = await signedInSocket(server, user);
    first.pong(other.token);
    expect(await isSignedIn(first, user)).toBe(true);
    second.pong(user.token);
    expect(await isSignedIn(second, user)).toBe(true);
    first.socket.close();
    await first.events.ended;
    expect(await isOnline()).toBe(true);

    second.socket.close();
    const frames = await watcher.sees('user/offline', user);
    expect(frames.filter(({ data }) => data.userID === user.id)).toEqual([
      { evt: 'user/online', data: { userID: user.id } },
      { evt: 'user/offline', data: { userID: user.id } },
    ]);
    expect(await isOnline()).toBe(false);
  });
});
