import { createHash } from 'node:crypto';
import fc from 'fast-check';

/** For a longer search: HOSTILE_RUNS=300 HOSTILE_SEED=7 npx vitest run test/limits/hostile */
const RUNS = Number(process.env.HOSTILE_RUNS ?? 6);
const SEED = Number(process.env.HOSTILE_SEED ?? 1);

/** Too long for an index entry, even compressed. */
const noise = createHash('shake256', { outputLength: 4500 }).digest();

const TEXTS = [
  ...['', ' ', '\0', 'a\0b', '\ud800', 'a\udc00', '\uFEFF', '\r\nX: y', '🌳'.repeat(60), 'İß'],
  ...['%', '%_\\', `'"; --`, 'a:* & !(', '{a,b}', '$1', '<@1> <@99999999999999999999>', '../..'],
  ...['__proto__', 'constructor', 'null', '@me', 'http://', 'https://[', '#ffffff', 'AAAA'],
  ...['0', '-1', '1.5', '1e999', '2147483648', '9223372036854775808', '9'.repeat(19)],
  ...['0000-00-00', '2023-02-29', '0001-01-01T00:00:00Z', '9999-12-31T23:59:59.999999Z'],
  ...['0001-01-01T00:00:00+23:59', '2020-01-01T24:00:60Z', '+275760-09-13T00:00:00Z'],
  ...[noise.toString('hex'), BigInt(`0x${noise.toString('hex')}`).toString()],
];
const NUMBERS = ['0', '-1', '-0', '1.5', '32768', '2147483647', '-2147483648', '2147483648'];
const HUGE_NUMBERS = ['9007199254740993', '9'.repeat(400), '1e308', '1e999', '-1e999'];
const STRUCTURES = [
  ...['null', 'true', '[]', '{}', '[null]', '[[]]', '["\\u0000"]', '{"\\u0000":"\\ud800"}'],
  ...['{"__proto__":{"a":1}}', '{"toString":1,"valueOf":1}', '{"length":1e9}'],
  '['.repeat(30_000) + ']'.repeat(30_000),
  '{"a":'.repeat(15_000) + '1' + '}'.repeat(15_000),
];
const BROKEN_ENCODINGS = ['%', '%z', '%00', '%ff', '%c0%80', '%ed%a0%80', '%e2%82', 'a%2Fb'];

export type Path = (string | number)[];

/** The same cases on every run, but other ones for each target. */
export function casesFor<T>(target: string, arbitrary: fc.Arbitrary<T>) {
  const seed = createHash('sha256').update(`${SEED} ${target}`).digest().readInt32BE();
  return fc.sample(arbitrary, { seed, numRuns: RUNS, unbiased: true });
}

/** `ids` are real, but mostly of the wrong kind for the place they land in. */
function text(ids: string[]) {
  return fc.oneof({ arbitrary: fc.constantFrom(...TEXTS), weight: 5 }, fc.constantFrom(...ids));
}

/** JSON text. Mostly of the type of `valid`, since those values get furthest. */
function jsonFor(valid: unknown, ids: string[]) {
  const strings = text(ids).map((value) => JSON.stringify(value));
  const anything = fc.oneof(strings, fc.constantFrom(...NUMBERS, ...HUGE_NUMBERS, ...STRUCTURES));
  let alike = fc.constantFrom('null', '[]', '{}', 'false');
  if (typeof valid === 'string' || valid === undefined) alike = strings;
  else if (typeof valid === 'number') alike = fc.constantFrom(...NUMBERS);
  else if (Array.isArray(valid)) {
    alike = fc.constantFrom(0, 2, 2000).map((count) => JSON.stringify(Array(count).fill(valid[0])));
  }
  return fc.oneof({ arbitrary: alike, weight: 2 }, anything);
}

export function urlText(ids: string[]) {
  const encoded = text(ids).map((value) => encodeURIComponent(value.toWellFormed()));
  return fc.oneof({ arbitrary: encoded, weight: 3 }, fc.constantFrom(...BROKEN_ENCODINGS));
}

function placesIn(value: unknown, path: Path = []): [Path, unknown][] {
  const inner = typeof value === 'object' && value !== null ? Object.entries(value) : [];
  return [[path, value], ...inner.flatMap(([key, item]) => placesIn(item, [...path, key]))];
}

/** `valid` as JSON, with one value replaced. A key that is undefined in it can be hit too. */
export function corrupted(valid: unknown, ids: string[]) {
  const marker = 'the value to replace';
  return fc.constantFrom(...placesIn(valid)).chain(([path, original]) =>
    jsonFor(original, ids).map((replacement) => {
      const holder = { root: structuredClone(valid) };
      const keys = ['root', ...path];
      keys.slice(0, -1).reduce((parent: any, key) => parent[key], holder)[keys.at(-1)!] = marker;
      return {
        label: `${path.join('.')} = ${replacement.slice(0, 50)}`,
        json: JSON.stringify(holder.root).replace(`"${marker}"`, () => replacement),
      };
    }),
  );
}
