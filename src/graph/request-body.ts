import type { IncomingMessage } from 'node:http';
import { limits } from '../lib/limits.js';
import { Refusal } from './errors.js';

const utf8 = new TextDecoder('utf-8', { fatal: true });

function tooLarge(max: number): Refusal {
  const limit = max === limits.signedInBodyBytes ? 'signedInBodyBytes' : 'bodyBytes';
  return new Refusal('LIMIT_EXCEEDED', `Over the limit ${limit} of ${max}.`, { limit, max });
}

export function declaredLength(request: IncomingMessage): number {
  return Number(request.headers['content-length'] ?? 0);
}

/** Refuses as soon as the size is known, without waiting for the rest to arrive. */
export function readBody(request: IncomingMessage, maxBytes: number): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const cutOff = (): void => reject(new Refusal('BAD_REQUEST', 'The request body was cut off.'));
    if (request.destroyed) cutOff();
    else if (declaredLength(request) > maxBytes) reject(tooLarge(maxBytes));
    else {
      const chunks: Buffer[] = [];
      let size = 0;
      request.on('data', (chunk: Buffer) => {
        size += chunk.length;
        if (size <= maxBytes) chunks.push(chunk);
        else if (size - chunk.length <= maxBytes) reject(tooLarge(maxBytes));
      });
      request.on('end', () => resolve(Buffer.concat(chunks)));
      request.on('error', cutOff);
    }
  });
}

/** Undefined for an empty body. A byte-order mark is skipped. */
export function parseJsonBody(body: Buffer): unknown {
  if (body.length === 0) return undefined;
  try {
    return JSON.parse(utf8.decode(body));
  } catch {
    throw new Refusal('BAD_REQUEST', 'The request body is not valid JSON in UTF-8.');
  }
}

export function hasJsonType(request: IncomingMessage): boolean {
  return /^application\/([\w.-]+\+)?json\s*(;|$)/i.test(request.headers['content-type'] ?? '');
}
