import { describe, expect, it } from 'vitest';
import { useServer } from '../support/server.js';
import { call, ok, outcome } from './helpers.js';

const server = useServer();

describe('a new server', () => {
  it('tells its version, settings and properties, and has no channels or emotes', async () => {
    const { anonymous } = server;
    expect((await anonymous.http('GET', '/api')).json).toEqual({ decentVersion: '0.1.0' });
    expect(await ok(anonymous, 'GET /settings')).toEqual({
      settings: {
        name: 'Unnamed Decent chat server',
        authorizationMessage: expect.stringMatching(/^Unauthorized - contact/),
      },
    });
    expect(await ok(anonymous, 'GET /properties')).toEqual({
      properties: { useSecure: false, useAuthorization: false },
    });
    expect(await ok(anonymous, 'GET /channels')).toEqual({ channels: [] });
    expect(await ok(anonymous, 'GET /emotes')).toEqual({ emotes: [] });
  });
});

describe('changing settings', () => {
  const settings = async () => (await ok(server.anonymous, 'GET /settings')).settings;

  it('reports on each key but the session id, under both names', async () => {
    const values = { name: 'Choir', authorizationMessage: 'x'.repeat(800) };
    const body = { ...values, sessionID: server.admin.token, useSecure: true, ['__proto__']: 'x' };
    const { results, result } = await ok(server.anonymous, 'POST /settings', body);
    expect(Object.entries(results)).toEqual([
      ['name', 'updated'],
      ['authorizationMessage', 'updated'],
      ['useSecure', 'invalid key'],
      ['__proto__', 'invalid key'],
    ]);
    expect(result).toEqual(results);
    expect(await settings()).toEqual(values);
  });

  it.each([
    ['must be a string', null],
    ['must have at most 800 characters', 'x'.repeat(801)],
    ['must not hold U+0000 or half a surrogate pair', '\0'],
  ])('applies the rest when a value %s', async (name, authorizationMessage) => {
    const before = await settings();
    const { results } = await ok(server.admin, 'POST /settings', { name, authorizationMessage });
    expect(results).toEqual({ name: 'updated', authorizationMessage: `invalid value - ${name}` });
    expect(await settings()).toEqual({ ...before, name });
  });
});

describe('emotes', () => {
  const add = (shortcode: unknown, imageURL: unknown = '/e.png') =>
    outcome(server.admin, 'POST /emotes', { shortcode, imageURL });

  it('are listed in code-unit order until they are deleted', async () => {
    for (const shortcode of ['b', '_', 'Z', 'a']) expect(await add(shortcode)).toBe('201');
    expect(await ok(server.admin, 'DELETE /emotes/a')).toEqual({});
    expect((await ok(server.anonymous, 'GET /emotes')).emotes).toEqual(
      ['Z', '_', 'b'].map((shortcode) => ({ shortcode, imageURL: '/e.png' })),
    );
  });

  it.each([
    ['plain', 'https://example.com/a%20b.png?x=1', 'https://example.com/a%20b.png?x=1'],
    ['escaped', '/🎶 a\r\nb: c', '/%F0%9F%8E%B6%20a%0D%0Ab:%20c'],
  ])('redirect to their %s address', async (shortcode, imageURL, location) => {
    await add(shortcode, imageURL);
    const { status, headers } = await call(server.anonymous, `GET /emotes/${shortcode}`);
    expect([status, headers.get('location')]).toEqual([302, location]);
  });

  it('need a free Name and an address', async () => {
    await add('taken');
    expect(await add('taken')).toBe('400 NAME_ALREADY_TAKEN');
    expect(await add(':colons:')).toBe('400 INVALID_NAME');
    expect(await add(5)).toBe('400 INVALID_PARAMETER_TYPE shortcode');
    expect(await add('long', 'x'.repeat(2001))).toBe('400 INVALID_PARAMETER_TYPE imageURL');
  });
});

describe('a list longer than a page of the graph', () => {
  it.each([
    ['emotes', 'shortcode', `"Emote" ("shortcode", "imageUrl") SELECT 'many' || n, '/e.png'`],
    [
      'users',
      'username',
      `"User" ("id", "username", "passwordHash", "createdAt")
       SELECT (1000000000000000000 + n)::text, 'many' || n, 'none', now()`,
    ],
  ])('is returned whole: %s', async (list, key, rows) => {
    await server.sql(`INSERT INTO ${rows} FROM generate_series(1001, 2001) AS n`);
    const names = (await ok(server.anonymous, `GET /${list}`))[list].map((item: any) => item[key]);
    expect(names.filter((name: string) => name.startsWith('many'))).toEqual(
      Array.from({ length: 1001 }, (_, index) => `many${1001 + index}`),
    );
  });
});
