import { invalidField, type FieldPath } from '../../graph/errors.js';
import { checkLimit } from '../../graph/limit-errors.js';

/** JSON starts with ASCII, so even without a byte-order mark a zero byte gives UTF-16 away. */
function encodingOf([first, second]: Uint8Array): string {
  if ((first === 0xff && second === 0xfe) || second === 0) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || first === 0) return 'utf-16be';
  return 'utf-8';
}

/** A legacy code page is refused, since guessing which one could garble names. */
function decode(bytes: Uint8Array, at: FieldPath): string {
  try {
    return new TextDecoder(encodingOf(bytes), { fatal: true }).decode(bytes);
  } catch {
    throw invalidField(at, 'must be text in the encoding UTF-8 or UTF-16; save it again as UTF-8');
  }
}

export function textOf(file: string | Uint8Array, at: FieldPath): string {
  checkLimit('importBytes', Buffer.byteLength(file));
  return (typeof file === 'string' ? file : decode(file, at)).replace(/^\uFEFF+/, '');
}
