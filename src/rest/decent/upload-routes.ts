import type { IncomingMessage } from 'node:http';
import { found, Refusal } from '../../graph/errors.js';
import { limits } from '../../lib/limits.js';
import { toStorable } from '../../lib/text.js';
import type { Route } from '../api.js';
import { operation } from '../bridge.js';
import { failure } from './errors.js';
import { readImageForm } from './image-form.js';
import { admit } from './route.js';

const uploadPolicy = operation<{ server: { uploadsEnabled: boolean } }>(
  '{ server { uploadsEnabled } }',
);

const uploadImage = operation<{ uploadImage: { upload: { path: string } } }>(
  'mutation ($input: UploadImageInput!) { uploadImage(input: $input) { upload { path } } }',
);

const uploadDetails = operation<{
  upload: { fileName: string; contentType: string; sha256: string } | null;
}>('query ($id: ID!) { upload(id: $id) { fileName contentType sha256 } }');

const uploadBytes = operation<{ upload: { base64: string } | null }>(
  'query ($id: ID!) { upload(id: $id) { base64 } }',
);

function asUploadFailure(error: unknown): unknown {
  if (!(error instanceof Refusal)) return error;
  if (error.code === 'LIMIT_EXCEEDED')
    return failure('UPLOAD_FAILED', `The image is larger than ${limits.uploadBytes} bytes.`);
  if (error.details.reason === 'NOT_AN_IMAGE')
    return failure(
      'UPLOAD_FAILED',
      'The file must be a PNG, GIF or JPEG, and be sent as that type.',
    );
  return error;
}

export const uploadRoute: Route = {
  method: 'POST',
  path: '/upload-image',
  async handle(request) {
    const caller = await admit(request, 'session');
    // Asked first, so that a file that would be refused is never held in memory.
    if (!(await caller.run(uploadPolicy)).server.uploadsEnabled)
      throw failure('UPLOADS_DISABLED', 'This server takes no uploads.');
    try {
      const { fileName, contentType, data } = await readImageForm(request.raw);
      const input = {
        fileName: toStorable(fileName),
        contentType,
        base64: data.toString('base64'),
      };
      return { json: (await caller.run(uploadImage, { input })).uploadImage.upload };
    } catch (error) {
      throw asUploadFailure(error);
    }
  },
};

function clientHas({ headers }: IncomingMessage, etag: string): boolean {
  const known = headers['if-none-match'] ?? '';
  return known === '*' || known.includes(etag);
}

export const downloadRoute: Route = {
  method: 'GET',
  path: '/:id/:fileName',
  async handle(request) {
    const { id, fileName } = request.params;
    const caller = await request.visit(null);
    const { upload } = await caller.run(uploadDetails, { id });
    const { contentType, sha256 } = found(upload?.fileName === fileName ? upload : null, 'Upload');
    const headers = { ETag: `"${sha256}"`, 'Cache-Control': 'public, max-age=31536000, immutable' };
    if (clientHas(request.raw, headers.ETag)) return { status: 304, headers };
    const { base64 } = found((await caller.run(uploadBytes, { id })).upload, 'Upload');
    return {
      headers: {
        ...headers,
        'Content-Type': contentType,
        'Content-Security-Policy': "default-src 'none'; sandbox",
      },
      bytes: Buffer.from(base64, 'base64'),
    };
  },
};
