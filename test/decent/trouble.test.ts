import { describe, expect, inject, it, onTestFinished, vi } from 'vitest';
import { limits, rates } from '../../src/lib/limits.js';
import { sql } from '../ops/databases.js';
import { PASSWORD, useOwnServer } from '../support/server.js';
import {
  call,
  openSocket,
  outcome,
  PATIENTLY,
  received,
  send,
  signedInSocket,
  summary,
} from './helpers.js';

describe('under trouble', () => {
  const server = useOwnServer();

  it('a socket that does not read is closed with 1013', async () => {
    const channelId = await server.channel();
    const messageId = await send(server.admin, channelId, 'x'.repeat(100_000));
    const { socket, events } = await openSocket(server);
    socket.pause();
    const place = { guildId: server.homeGuildId, channelId, messageId };
    for (let round = 0; round < 10 && server.graph.hub.size > 0; round++) {
      await server.services.writer.run([], async (tx) => {
        for (let count = 0; count < limits.subscriberBacklog; count++)
          tx.emit({ type: 'MessageUpdated', ...place });
      });
    }
    socket.resume();
    expect(await events.ended).toBe(1013);
  });

  it('a socket outlives a database outage, and then signs in as it asked', async () => {
    const [user, channelID] = [await server.user(), await server.channel()];
    const socket = await signedInSocket(server, server.admin);
    const database = new URL(server.databaseUrl).pathname.slice(1);
    const onCluster = (text: string) => sql(inject('adminDatabaseUrl'), text);
    await onCluster(`ALTER DATABASE ${database} ALLOW_CONNECTIONS false`);
    await onCluster(
      `SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = '${database}'`,
    );
    socket.pong(user.token);
    await socket.flush();
    await expect.poll(() => outcome(user, 'GET /channels'), PATIENTLY).toBe('503 UNAVAILABLE');

    await onCluster(`ALTER DATABASE ${database} ALLOW_CONNECTIONS true`);
    await socket.sees('user/online', user);
    const id = await send(user, channelID);
    expect(await received(server, socket)).toMatchObject([[{ data: { message: { id } } }]]);
  });

  it('an unexpected error is INTERNAL_ERROR, and its details stay in the log', async () => {
    const visit = vi.spyOn(server.graph, 'visit').mockRejectedValueOnce(new Error('in /a/file'));
    onTestFinished(() => visit.mockRestore());
    const { status, json } = await call(server.anonymous, 'GET /channels');
    expect([status, json]).toEqual([
      500,
      { error: { code: 'INTERNAL_ERROR', message: 'Unexpected error.' } },
    ]);
    expect(JSON.stringify(server.logs.splice(0))).toContain('in /a/file');
  });

  it('a socket that has missed events is closed with 1013', async () => {
    const { events } = await openSocket(server);
    await server.sql(`INSERT INTO "Event" ("position", "topics", "change")
      SELECT max("position") + 2, '{server}', '{"type": "LogRestarted"}' FROM "Event"`);
    expect(await events.ended).toBe(1013);
  });
});

describe('a guarded server', () => {
  const server = useOwnServer({ rateLimit: true, registrationOpen: false });
  const login = { username: 'ann', password: PASSWORD };

  it('lets only an admin register users', async () => {
    expect(await outcome(server.anonymous, 'POST /users', login)).toBe('403 AUTHORIZATION_ERROR');
    expect(await outcome(server.admin, 'POST /users', login)).toBe('201');
  });

  it('says when to try again after too many logins', async () => {
    const tryLogin = () => call(server.anonymous, 'POST /sessions', login);
    await Promise.all(Array.from({ length: rates.password.points }, tryLogin));
    const answer = await tryLogin();
    expect(summary(answer)).toBe('429 RATE_LIMITED');
    expect(Number(answer.headers.get('retry-after'))).toBeGreaterThan(0);
  });
});
