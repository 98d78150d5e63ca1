// A backup is one gzip stream: a signature, a header, each table's COPY text, and a SHA-256 of all
// that. After the signature everything is framed as a 4-byte length and that many bytes; an empty
// frame ends a table.
import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { pipeline } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { z } from 'zod';
import { OperatorError } from '../../lib/operator-error.js';
import { errorCode, errorLine } from '../../lib/system-error.js';

export const FORMAT_VERSION = 1;

const SIGNATURE = Buffer.from('tutti-backup\n');
const LARGEST_FRAME = 1 << 20;

const bigintText = z.string().regex(/^\d{1,19}$/);
const versionSchema = z.object({ format: z.int() });
const headerSchema = versionSchema.extend({
  createdAt: z.iso.datetime(),
  migrations: z.array(z.string()).min(1),
  logHead: bigintText,
  sequences: z.record(z.string(), bigintText),
  tables: z.array(z.object({ name: z.string(), columns: z.array(z.string()) })),
});

export type Header = z.infer<typeof headerSchema>;
export type Table = Header['tables'][number];

function frame(payload: Buffer): Buffer {
  const length = Buffer.alloc(4);
  length.writeUInt32BE(payload.length);
  return Buffer.concat([length, payload]);
}

async function* frames(
  header: Header,
  rowsOf: (table: Table) => AsyncIterable<Buffer>,
): AsyncGenerator<Buffer> {
  yield SIGNATURE;
  yield frame(Buffer.from(JSON.stringify(header)));
  for (const table of header.tables) {
    for await (const chunk of rowsOf(table)) {
      for (let start = 0; start < chunk.length; start += LARGEST_FRAME) {
        yield frame(chunk.subarray(start, start + LARGEST_FRAME));
      }
    }
    yield frame(Buffer.alloc(0));
  }
}

/** The bytes of a backup, before compression. */
export async function* encodeArchive(
  header: Header,
  rowsOf: (table: Table) => AsyncIterable<Buffer>,
): AsyncGenerator<Buffer> {
  const hash = createHash('sha256');
  for await (const bytes of frames(header, rowsOf)) {
    hash.update(bytes);
    yield bytes;
  }
  yield frame(hash.digest());
}

/** Call `header`, then `rows` once for each of its tables, then `verify`. */
class ArchiveReader {
  private readonly hash = createHash('sha256');
  private buffered: Buffer = Buffer.alloc(0);

  constructor(
    private readonly file: string,
    private readonly chunks: AsyncIterator<Buffer>,
  ) {}

  async header(): Promise<Header> {
    if (!(await this.take(SIGNATURE.length)).equals(SIGNATURE)) throw this.damaged();
    const text = (await this.frame()).toString();
    try {
      const json: unknown = JSON.parse(text);
      if (versionSchema.parse(json).format <= FORMAT_VERSION) return headerSchema.parse(json);
    } catch {
      throw this.damaged();
    }
    throw new OperatorError(
      `${this.file} comes from a newer version of Tutti. Upgrade Tutti to use it.`,
    );
  }

  async *rows(): AsyncGenerator<Buffer> {
    for (let chunk = await this.frame(); chunk.length > 0; chunk = await this.frame()) yield chunk;
  }

  async skipTables(count: number): Promise<void> {
    for (let left = count; left > 0;) if ((await this.frame()).length === 0) left -= 1;
  }

  async verify(): Promise<void> {
    const expected = this.hash.copy().digest();
    const matches = (await this.frame()).equals(expected);
    if (!matches || this.buffered.length > 0 || (await this.fill())) throw this.damaged();
  }

  private async frame(): Promise<Buffer> {
    const length = (await this.take(4)).readUInt32BE();
    if (length > LARGEST_FRAME) throw this.damaged();
    return this.take(length);
  }

  private async take(length: number): Promise<Buffer> {
    while (this.buffered.length < length) if (!(await this.fill())) throw this.damaged();
    const bytes = this.buffered.subarray(0, length);
    this.buffered = this.buffered.subarray(length);
    this.hash.update(bytes);
    return bytes;
  }

  /** False at the end of the file. */
  private async fill(): Promise<boolean> {
    const next = await this.chunks.next().catch((error: unknown) => {
      if (errorCode(error)?.startsWith('Z_')) throw this.damaged();
      throw new OperatorError(`Cannot read ${this.file}: ${errorLine(error)}.`);
    });
    if (next.done) return false;
    this.buffered = Buffer.concat([this.buffered, next.value]);
    return true;
  }

  private damaged(): OperatorError {
    return new OperatorError(`${this.file} is damaged, cut short or not a Tutti backup.`);
  }
}

export type { ArchiveReader };

export async function readArchive<T>(
  file: string,
  work: (reader: ArchiveReader) => Promise<T>,
): Promise<T> {
  // Errors reach the reader through the last stream.
  const bytes = pipeline(
    createReadStream(file),
    createGunzip({ chunkSize: 1 << 16 }),
    () => undefined,
  );
  try {
    return await work(new ArchiveReader(file, bytes[Symbol.asyncIterator]()));
  } finally {
    bytes.destroy();
  }
}
