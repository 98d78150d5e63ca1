import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { parse } from 'lossless-json';
import type { Client } from '../support/client.js';

const SUMMARY = `format dryRun system { id uuid } token systemCreated systemUpdated
  membersCreated membersUpdated membersUnchanged groupsCreated groupsUpdated groupsUnchanged
  switchesCreated switchesSkipped accountsLinked accountsSkipped warnings`;

export function samplePath(name: string) {
  return fileURLToPath(new URL(`samples/${name}.json`, import.meta.url));
}

export function sample(name: string) {
  return readFileSync(samplePath(name), 'utf8');
}

function inputOf(file: unknown) {
  if (file instanceof Uint8Array) return { base64: Buffer.from(file).toString('base64') };
  return { file: typeof file === 'string' ? file : JSON.stringify(file) };
}

/** `file` is text, bytes, or a value to send as JSON. */
export function importFile(client: Client, file: unknown, options: object = {}) {
  return client.mutate('importSystem', { ...inputOf(file), ...options }, SUMMARY);
}

export function refusalOf(client: Client, file: unknown) {
  return client.refused('importSystem', inputOf(file));
}

/** The faults' messages by their path within the file. */
export async function problemsOf(client: Client, file: unknown) {
  const { problems } = await refusalOf(client, file);
  return Object.fromEntries(
    problems.map(({ field, message }: any) => [field.slice(2).join('.'), message]),
  );
}

export async function exportText(client: Client): Promise<string> {
  return (await client.data('{ exportSystem }')).exportSystem;
}

/** Numbers too long for a double come as bigints. */
export function parseExactly(text: string): any {
  return parse(text, null, (digits) => (digits.length > 15 ? BigInt(digits) : Number(digits)));
}

export async function exported(client: Client) {
  return parseExactly(await exportText(client));
}

/** The keys of a record's privacy that are private. */
export function privateKeys({ privacy }: any) {
  return Object.keys(privacy)
    .filter((key) => privacy[key] === 'private')
    .sort();
}

/** The five-letter id with this number. */
export function idNumber(index: number, first = 'z') {
  return (
    first +
    String(index)
      .padStart(4, '0')
      .replace(/\d/g, (digit) => 'abcdefghij'[+digit])
  );
}
