// JSON.parse is many times faster than lossless-json, but rounds account ids. So it reads the file,
// and lossless-json reads only the list of accounts.
import { parse as parseLossless } from 'lossless-json';
import { invalidField, type FieldPath } from '../../graph/errors.js';
import { isRecord } from '../../lib/collections.js';
import { isBlank, toStorable } from '../../lib/text.js';
import { chunkStarts, eachPaced } from '../pace.js';

// These bound the time and memory that JSON.parse takes. No export within the limits comes near.
const MAX_DEPTH = 64;
const MAX_CONTAINERS = 1_000_000;
const MAX_VALUES = 5_000_000;
const MAX_ACCOUNTS_LENGTH = 100_000;
const SCAN_STEP = 50_000;

/** Follows the nesting of JSON text without building any value. */
class Outline {
  /** The text of the top-level list "accounts". */
  accounts: string | undefined;
  private depth = 0;
  private containers = 0;
  private values = 0;
  private position = 0;
  private inString = false;
  private keyStart = 0;
  private accountsStart: number | undefined;

  constructor(
    private readonly text: string,
    private readonly at: FieldPath,
  ) {}

  scanTo(end: number): void {
    for (; this.position < end; this.position++) {
      const character = this.text[this.position];
      if (character === '"') {
        this.inString = !this.inString;
        if (this.inString && this.depth === 1) this.keyStart = this.position;
      } else if (this.inString) {
        if (character === '\\') this.position++;
      } else if (character === ',') this.values++;
      else if (character === '[' || character === '{') this.open();
      else if (character === ']' || character === '}') this.close();
    }
    if (this.containers > MAX_CONTAINERS || this.values > MAX_VALUES) {
      throw invalidField(this.at, 'holds far more values than an export can');
    }
  }

  private open(): void {
    if (this.depth === 1 && this.text.startsWith('"accounts"', this.keyStart)) {
      this.accountsStart = this.position;
    }
    this.containers++;
    if (++this.depth > MAX_DEPTH) {
      throw invalidField(this.at, `must be nested at most ${MAX_DEPTH} levels deep`);
    }
  }

  private close(): void {
    if (--this.depth !== 1 || this.accountsStart === undefined) return;
    this.accounts = this.text.slice(this.accountsStart, this.position + 1);
    this.accountsStart = undefined;
  }
}

function describeSyntaxError({ message }: SyntaxError, text: string): string {
  return toStorable(message)
    .replace(/( in JSON)? at position (\d+).*/, (...[, , position]) => {
      const before = text.slice(0, Number(position));
      return ` in line ${before.length - before.replaceAll('\n', '').length + 1}`;
    })
    .replace(/ is not valid JSON$/, '')
    .replace(/\p{Cc}+/gu, ' ');
}

function parse(text: string, at: FieldPath): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    throw invalidField(at, `is not valid JSON: ${describeSyntaxError(error, text)}`);
  }
}

/** The file's top-level object. The numbers in its `accounts` come as text, digit for digit. */
export async function parseFile(text: string, at: FieldPath): Promise<Record<string, unknown>> {
  if (isBlank(text)) throw invalidField(at, 'is empty');
  const outline = new Outline(text, at);
  await eachPaced(chunkStarts(text.length, SCAN_STEP), (start) =>
    outline.scanTo(Math.min(start + SCAN_STEP, text.length)),
  );
  const file = parse(text, at);
  if (!isRecord(file)) throw invalidField(at, 'must hold one JSON object');
  if (outline.accounts === undefined || !Array.isArray(file.accounts)) return file;
  if (outline.accounts.length > MAX_ACCOUNTS_LENGTH) {
    throw invalidField([...at, 'accounts'], 'is far too long');
  }
  const options = { parseNumber: String, onDuplicateKey: () => undefined };
  return { ...file, accounts: parseLossless(outline.accounts, null, options) };
}
