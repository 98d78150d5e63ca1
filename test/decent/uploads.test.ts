import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { uploadData } from '../../src/chat/loaders.js';
import { setProperty } from '../../src/community/operator.js';
import { useOwnServer } from '../support/server.js';
import { ok, outcome, summary } from './helpers.js';

const server = useOwnServer();
const ROUTE = 'POST /upload-image';
const FAILED = '400 UPLOAD_FAILED';

const PNG = Buffer.from(
  'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mP8z8BQDwAEhQGAhKmMIQAAAABJRU5ErkJggg==',
  'base64',
);
const GIF = Buffer.from('R0lGODlhAQABAAAAACwAAAAAAQABAAACAkQBADs=', 'base64');
const JPEG = Buffer.from('ffd8ffe000104a46494600010100000100010000ffd9', 'hex');

function form(...files: { bytes?: Buffer; type?: string; name?: string; field?: string }[]) {
  const body = new FormData();
  body.append('note', 'A text field does no harm.');
  for (const { bytes = PNG, type = 'image/png', name = 'a.png', field = 'image' } of files)
    body.append(field, new Blob([new Uint8Array(bytes)], { type }), name);
  return body;
}

describe('an upload', () => {
  it.each([
    ['image/png', 'my café.html', 'my_caf_.png', PNG],
    ['image/gif', '../up/cat.tar.png', 'cat_tar.gif', GIF],
    ['image/jpeg', 'photo.jpg', 'photo.jpeg', JPEG],
  ])('of %s named %s is served as %s', async (type, name, served, bytes) => {
    const { path } = await ok(server.admin, ROUTE, form({ bytes, type, name }));
    expect(path.split('/')).toEqual(['', 'uploads', expect.stringMatching(/^\w{32}$/), served]);
    const answer = await server.anonymous.http('GET', path);
    expect(answer.bytes).toEqual(bytes);
    expect(Object.fromEntries(answer.headers)).toMatchObject({
      'content-type': type,
      'x-content-type-options': 'nosniff',
      'cache-control': 'public, max-age=31536000, immutable',
    });
  });

  it('is not loaded for a client that has it', async () => {
    const { path } = await ok(server.admin, ROUTE, form({}));
    const etag = (await server.anonymous.http('GET', path)).headers.get('etag')!;
    const reads = vi.spyOn(server.services.store, 'get');
    onTestFinished(() => reads.mockRestore());
    async function ask(known: string) {
      const headers = { 'if-none-match': known };
      const { status } = await server.anonymous.http('GET', path, undefined, headers);
      return [status, reads.mock.calls.some(([loader]) => loader === uploadData)];
    }
    expect(await ask(`"other", W/${etag}`)).toEqual([304, false]);
    expect(await ask('"other"')).toEqual([200, true]);
  });

  it('is served at its own path only, also while authorization is on', async () => {
    const { path } = await ok(server.admin, ROUTE, form({}));
    await setProperty(server.services, 'requireAuthorization', true);
    const get = async (url: string) => summary(await server.anonymous.http('GET', url));
    expect(await get(path)).toBe('200');
    for (const wrong of [path.replace('.png', '.html'), '/uploads/unknown/a.png', '/uploads'])
      expect(await get(wrong)).toBe('404 NOT_FOUND');
  });

  it.each([
    ['no file', form()],
    ['two files', form({}, {})],
    ['another field', form({ field: 'file' })],
    ['another type', form({ type: 'image/svg+xml' })],
    ['bytes of another type', form({ bytes: GIF })],
    ['an empty file', form({ bytes: Buffer.alloc(0) })],
    ['a JSON body', { image: 'x' }],
  ])('fails with %s', async (_, body) => {
    expect(await outcome(server.admin, ROUTE, body)).toBe(FAILED);
  });

  it.each([
    ['no boundary', 'multipart/form-data'],
    ['no end', 'multipart/form-data; boundary=b'],
    ['the wrong encoding', 'application/x-www-form-urlencoded'],
  ])('fails with a form that has %s', async (_, type) => {
    const body = '--b\r\nContent-Disposition: form-data; name="image"; filename="a"\r\n\r\nGIF89a';
    const headers = { 'content-type': type };
    expect(summary(await server.admin.http('POST', '/api/upload-image', body, headers))).toBe(
      FAILED,
    );
  });

  it('may have 10,000,000 bytes and no more', async () => {
    const upload = (size: number) =>
      outcome(server.admin, ROUTE, form({ bytes: Buffer.concat([PNG], size) }));
    expect(await upload(10_000_000)).toBe('200');
    expect(await upload(10_000_001)).toBe(FAILED);
    expect(await upload(11_000_000)).toBe(FAILED);
  });

  it('is refused where the operator has turned uploads off', async () => {
    server.services.policy.uploadsEnabled = false;
    expect(await outcome(server.admin, ROUTE, form({}))).toBe('403 UPLOADS_DISABLED');
  });
});
