import type { IncomingMessage } from 'node:http';
import busboy, { type Busboy } from 'busboy';
import { readBody } from '../../graph/request-body.js';
import { limits } from '../../lib/limits.js';
import type { EarlyReply } from '../api.js';
import { failure } from './errors.js';

/** Room for the form's boundaries, headers and text fields. */
const FORM_OVERHEAD_BYTES = 64 * 1024;

export interface ImageFile {
  fileName: string;
  contentType: string;
  data: Buffer;
}

function badForm(): EarlyReply {
  return failure('UPLOAD_FAILED', 'Send a multipart form with one file, in the field "image".');
}

function openParser({ headers }: IncomingMessage): Busboy {
  try {
    return busboy({ headers, defParamCharset: 'utf8', limits: { files: 1, fields: 0 } });
  } catch {
    throw badForm();
  }
}

export async function readImageForm(raw: IncomingMessage): Promise<ImageFile> {
  const parser = openParser(raw);
  const body = await readBody(raw, limits.uploadBytes + FORM_OVERHEAD_BYTES);
  return new Promise((resolve, reject) => {
    const refuse = (): void => reject(badForm());
    const chunks: Buffer[] = [];
    let file: { filename?: string; mimeType: string } | undefined;
    parser.on('file', (field, stream, info) => {
      if (field === 'image') file = info;
      stream.on('data', (chunk: Buffer) => chunks.push(chunk)).on('error', refuse);
    });
    parser.on('filesLimit', refuse).on('error', refuse);
    parser.on('close', () => {
      if (!file) refuse();
      else {
        const { filename = '', mimeType } = file;
        resolve({ fileName: filename, contentType: mimeType, data: Buffer.concat(chunks) });
      }
    });
    parser.end(body);
  });
}
