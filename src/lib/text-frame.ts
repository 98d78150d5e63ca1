// ws encodes and frames a message anew for every socket. Done once, a broadcast is mostly system calls.

const FINAL_TEXT_FRAME = 0x81;
const NO_BYTES = Buffer.alloc(0);
const MAX_REMEMBERED_LENGTH = 256 * 1024;

/** What a transport puts around each payload. */
export interface Envelope {
  opening: Buffer;
  closing: Buffer;
}

/** An unmasked, uncompressed text frame, as in RFC 6455, section 5.2. */
function frame(opening: Buffer, payload: Buffer, closing: Buffer): Buffer {
  const length = opening.length + payload.length + closing.length;
  let start = 2;
  if (length > 125) start = length > 0xffff ? 10 : 4;
  const bytes = Buffer.allocUnsafe(start + length);
  bytes[0] = FINAL_TEXT_FRAME;
  if (start === 2) bytes[1] = length;
  else if (start === 4) bytes.writeUInt16BE(length, bytes.writeUInt8(126, 1));
  else bytes.writeBigUInt64BE(BigInt(length), bytes.writeUInt8(127, 1));
  bytes.set(opening, start);
  bytes.set(payload, start + opening.length);
  bytes.set(closing, bytes.length - closing.length);
  return bytes;
}

interface Encoded {
  payload: Buffer;
  bare?: Buffer;
}

/** The texts of this turn of the event loop, in which every subscriber is sent the same few. */
const encoded = new Map<string, Encoded>();

function encode(text: string): Encoded {
  if (text.length > MAX_REMEMBERED_LENGTH) return { payload: Buffer.from(text) };
  let known = encoded.get(text);
  if (!known) {
    if (encoded.size === 0) setImmediate(() => encoded.clear());
    encoded.set(text, (known = { payload: Buffer.from(text) }));
  }
  return known;
}

export function textFrame(text: string, envelope?: Envelope): Buffer {
  const known = encode(text);
  if (envelope) return frame(envelope.opening, known.payload, envelope.closing);
  return (known.bare ??= frame(NO_BYTES, known.payload, NO_BYTES));
}
