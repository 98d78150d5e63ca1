import { hash, randomBytes } from 'node:crypto';
import { fileTypeFromBuffer } from 'file-type';
import { write, type Context } from '../graph/context.js';
import { forbidden, invalidField } from '../graph/errors.js';
import { checkLimit } from '../graph/limit-errors.js';
import { decodeBase64 } from '../graph/validation.js';
import type { UploadRow } from './loaders.js';

const IMAGE_TYPES = ['image/png', 'image/gif', 'image/jpeg'];
const MAX_BASE_NAME = 100;

/** The extension comes from the checked type, never from the name that was sent. */
function safeFileName(sent: string, contentType: string): string {
  const name = sent.slice(Math.max(sent.lastIndexOf('/'), sent.lastIndexOf('\\')) + 1);
  const base = name.lastIndexOf('.') > 0 ? name.slice(0, name.lastIndexOf('.')) : name;
  const safe = base.slice(0, MAX_BASE_NAME).replace(/[^\w-]/gu, '_') || 'image';
  return `${safe}.${contentType.slice('image/'.length)}`;
}

async function detectType(data: Buffer): Promise<string | undefined> {
  const detected = await fileTypeFromBuffer(data).catch(() => undefined);
  // An animated PNG is a PNG to every browser.
  return detected?.mime === 'image/apng' ? 'image/png' : detected?.mime;
}

export async function uploadImage(
  context: Context,
  input: { fileName: string; contentType: string; base64: string },
): Promise<UploadRow> {
  const { contentType } = input;
  context.viewer.requireUser();
  if (!context.services.policy.uploadsEnabled)
    throw forbidden('UPLOADS_DISABLED', 'This server takes no uploads.');
  if (!IMAGE_TYPES.includes(contentType)) {
    throw invalidField(
      ['input', 'contentType'],
      `must be one of ${IMAGE_TYPES.join(', ')}`,
      'NOT_AN_IMAGE',
    );
  }
  const data = decodeBase64(input.base64, ['input', 'base64']);
  checkLimit('uploadBytes', data.length);
  if ((await detectType(data)) !== contentType) {
    throw invalidField(
      ['input', 'base64'],
      `is not an image of the type ${contentType}`,
      'NOT_AN_IMAGE',
    );
  }
  return write(context, [], async (tx) => {
    const upload = {
      id: randomBytes(16).toString('hex'),
      uploaderId: context.viewer.requireUser().id,
      fileName: safeFileName(input.fileName, contentType),
      contentType,
      sha256: hash('sha256', data),
      createdAt: tx.now,
    };
    await tx.prisma.upload.create({
      data: { ...upload, data: new Uint8Array(data) },
      select: { id: true },
    });
    return { ...upload, size: data.length };
  });
}
