import { describe, expect, onTestFinished, test } from 'vitest';
import { setProperty } from '../../src/community/operator.js';
import { rates } from '../../src/lib/limits.js';
import { useOwnServer, useServer } from '../support/server.js';
import { coded, rest, said, systemOn } from './helpers.js';

const server = useServer();
const newSystem = () => systemOn(server, '/v2');

test('a server that requires authorization refuses both versions before any look-up', async () => {
  const { id, owner, byToken, api, anyone } = await newSystem();
  await setProperty(server.services, 'requireAuthorization', true);
  onTestFinished(() => setProperty(server.services, 'requireAuthorization', false));
  expect(await coded(anyone.get(`/systems/${id}`))).toEqual([401, 0]);
  expect(await said(rest(byToken.with('wrong'), '/v1').get('/s/not-an-id'))).toEqual([401, '']);
  await server.admin.mutate('updateUser', { id: owner.id, authorized: false });
  expect(await coded(api.get('/systems/@me'))).toEqual([403, 0]);
  expect((await rest(byToken, '/v1').get('/s')).status).toBe(403);
  await server.admin.mutate('updateUser', { id: owner.id, authorized: true });
  expect((await api.get('/systems/@me')).json.id).toBe(id);
});

describe('transport', () => {
  test('paths that are not in v2 get the general code', async () => {
    const { api } = await newSystem();
    expect(await coded(api.get('/s/abcde'))).toEqual([400, 0]);
    expect(await coded(api.get('/private/meta'))).toEqual([404, 0]);
    expect(await coded(api.delete('/systems/@me'))).toEqual([405, 0]);
    expect(await coded(api.post('/members', '{}', { 'content-type': 'text/plain' }))).toEqual([
      415, 0,
    ]);
  });

  test('a preflight needs no token', async () => {
    const { status, headers } = await server.anonymous.http('OPTIONS', '/v2/systems/@me');
    expect(status).toBe(200);
    expect(Object.fromEntries(headers)).toMatchObject({
      'access-control-allow-origin': '*',
      'access-control-allow-headers': 'Content-Type, Authorization, sentry-trace, User-Agent',
      'access-control-expose-headers': expect.stringContaining('X-RateLimit-Reset'),
      'access-control-max-age': '86400',
      'x-pluralkit-version': expect.stringMatching(/^tutti\//),
    });
  });
});

describe('with rate limits', () => {
  const limited = useOwnServer({ rateLimit: true });

  test('the headers count down, and a refusal says when to come back', async () => {
    const { api, byToken } = await systemOn(limited, '/v2');
    const header = (response: { headers: Headers }, name: string) =>
      response.headers.get(`x-ratelimit-${name}`);
    const [first, second] = [await api.get('/systems/@me'), await api.get('/messages/1')];
    expect(Number(header(first, 'limit'))).toBe(rates.request.points);
    expect(Number(header(second, 'remaining'))).toBe(Number(header(first, 'remaining')) - 1);
    expect([header(first, 'scope'), header(second, 'scope')]).toEqual(['generic_get', 'message']);
    expect(header(first, 'reset')).toMatch(/^\d{10}$/);

    const useUp = (name: keyof typeof rates) =>
      Promise.allSettled(
        Array.from({ length: rates[name].points }, () =>
          limited.services.rateLimiter.consume(name, '127.0.0.1'),
        ),
      );
    await useUp('write');
    const refusal = await api.patch('/systems/@me', { name: 'Late' });
    expect(refusal.status).toBe(429);
    expect(refusal.json).toEqual({
      code: 0,
      message: expect.any(String),
      scope: 'generic_update',
      retry_after: Number(refusal.headers.get('retry-after')) * 1000,
    });
    expect([header(refusal, 'limit'), header(refusal, 'remaining')]).toEqual([
      String(rates.write.points),
      '0',
    ]);
    await useUp('request');
    expect(await coded(api.get('/systems/@me'))).toEqual([429, 0]);
    expect((await rest(byToken, '/v1').get('/s')).status).toBe(429);
  });
});
