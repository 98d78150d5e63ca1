import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { indexTags, matchTags } from '../../src/chat/proxy/matcher.js';

/** One speaker for each pattern such as "[text]", named after it. */
function match(patterns: string[], message: string, caseSensitive = true) {
  const speakers = patterns.map((name) => {
    const [prefix, suffix] = name.split('text');
    return { name, proxyTags: [{ prefix: prefix || null, suffix: suffix || null }] };
  });
  const found = matchTags(indexTags(speakers, caseSensitive), message);
  return found && [found.speaker.name, found.text];
}

test.each<[string, string[], string, string[] | null]>([
  ['the longest tag wins', ['[text]', '[[text]]'], '[[hi]]', ['[[text]]', 'hi']],
  ['a tag must match at both ends', ['[text]', '[[text]]'], '[hi]]', ['[text]', 'hi]']],
  ['the inner text is trimmed', ['A:text'], 'A: hi ', ['A:text', 'hi']],
  ['a suffix alone is a tag', ['text -a'], 'hi -a', ['text -a', 'hi']],
  ['prefix and suffix cannot overlap', ['abtextbc'], 'abc', null],
  ['case matters', ['A:text'], 'a: hi', null],
  ['a leading mention goes back in front', ['[text]'], '<@12> [hi]', ['[text]', '<@12> hi']],
  ['so does a nickname mention', ['[text]'], '<@!12> [hi]', ['[text]', '<@!12> hi']],
  ['a bare tag matches without its spaces', ['A: text'], '<@12> A:', ['A: text', '<@12>']],
  ['a blank result is no match', ['[text]'], '[  ]', null],
  ['the first match ends the search', ['[text]', '[[text]]'], '[[]]', null],
  ['an emoji is not taken apart', ['❤text'], '❤\uFE0F', null],
  ['nor is a mention', ['<text'], '<@12>, hi', null],
  ['nor a channel', ['<text>'], '<#12>', null],
  ['nor a closing custom emoji', ['text>'], 'hi <a:wave:12>', null],
  ['nor a closing role', ['text>'], 'hi <@&12>', null],
  ['angle brackets work otherwise', ['<text>'], '<hi>', ['<text>', 'hi']],
  ['a skipped tag leaves the next', ['<text>', 'text2>'], '<#12>', ['text2>', '<#1']],
])('%s', (_, patterns, message, expected) => {
  expect(match(patterns, message)).toEqual(expected);
});

test('with case off, letters match in any case and the text keeps its own', () => {
  expect(match(['Ä:text'], 'ä: İstanbul HI', false)).toEqual(['Ä:text', 'İstanbul HI']);
  expect(match(['mtext'], 'Ⓜ️ hi', false)).toBeNull();
});

describe('for any tags and message', () => {
  const SETTINGS = { seed: 7, numRuns: 800 };
  const pieces = fc.constantFrom(...'[]<> aAé', 'É', '<@1>', '<#2>', '\uFE0F', '🍎');
  const textOf = (maxLength: number) => fc.string({ unit: pieces, maxLength });
  const tag = fc
    .record({ prefix: textOf(2), suffix: textOf(2) })
    .filter(({ prefix, suffix }) => (prefix + suffix).trim() !== '');
  const speakers = fc.array(
    fc.record({ proxyTags: fc.array(tag, { minLength: 1, maxLength: 2 }) }),
    { minLength: 1, maxLength: 5 },
  );
  /** Most random messages would match nothing, so most are wrapped in one of the tags. */
  const cases = speakers.chain((members) =>
    fc.record({
      members: fc.constant(members),
      caseSensitive: fc.boolean(),
      message: fc
        .tuple(
          fc.constantFrom('', '', '<@1> '),
          fc.constantFrom({ prefix: '', suffix: '' }, ...members.flatMap((one) => one.proxyTags)),
          textOf(4),
        )
        .map(([mention, { prefix, suffix }, inner]) => mention + prefix + inner + suffix),
    }),
  );

  /** Tries every tag as a regular expression, and keeps the longest that fits. */
  function reference(members, message: string, caseSensitive: boolean) {
    const mention = message.startsWith('<@1> ') ? '<@1> ' : '';
    const body = message.slice(mention.length);
    const literal = (text: string) => text.replace(/[[\]]/g, '\\$&');
    const fits = (pattern: string, text: string) =>
      new RegExp(`^${pattern}$`, caseSensitive ? 'su' : 'sui').exec(text);
    let best;
    for (const speaker of members) {
      for (const { prefix, suffix } of speaker.proxyTags) {
        const isBare = fits(literal(prefix.trimEnd() + suffix.trimStart()), body.trim());
        const inner = fits(`${literal(prefix)}(.*)${literal(suffix)}`, body)?.[1] ?? (isBare && '');
        if (inner === null || inner.trim() === '\uFE0F') continue;
        if (prefix === '<' && /^<(@1|#2)>/.test(body)) continue;
        if (suffix === '>' && /<(@1|#2)>$/.test(body)) continue;
        const length = prefix.length + suffix.length;
        if (!best || length > best.length) best = { speaker, inner, length };
      }
    }
    const text = best && (mention + best.inner.trim()).trim();
    return text ? { speaker: members.indexOf(best.speaker), text } : null;
  }

  test('the matcher agrees with trying every tag', () => {
    let matches = 0;
    fc.assert(
      fc.property(cases, ({ members, message, caseSensitive }) => {
        const found = matchTags(indexTags(members, caseSensitive), message);
        if (found) matches += 1;
        expect(found && { speaker: members.indexOf(found.speaker), text: found.text }).toEqual(
          reference(members, message, caseSensitive),
        );
      }),
      SETTINGS,
    );
    expect(matches).toBeGreaterThan(SETTINGS.numRuns / 2);
  });

  test('keeping the tag gives back a message that has no leading mention', () => {
    fc.assert(
      fc.property(cases, ({ members, message }) => {
        const found = matchTags(indexTags(members, true), message);
        if (found && !message.startsWith('<@1> ')) expect(found.taggedText).toBe(message);
      }),
      SETTINGS,
    );
  });
});

test('each of 1000 members is found by its own tag', () => {
  const members = Array.from({ length: 1000 }, (_, number) => ({
    proxyTags: [{ prefix: `m${number}`, suffix: null }],
  }));
  const index = indexTags(members, true);
  const found = members.map((_, number) => matchTags(index, `m${number} hi`)?.speaker);
  expect(found).toEqual(members);
});
