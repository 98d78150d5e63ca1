import type { ProxyTag } from '../../systems/fields.js';

interface Candidate<Speaker> {
  speaker: Speaker;
  tag: ProxyTag;
  prefix: string;
  suffix: string;
  /** What the tag looks like around no text. */
  bare: string;
}

export interface TagIndex<Speaker> {
  caseSensitive: boolean;
  /** Longest first; ties go to the older member. */
  candidates: Candidate<Speaker>[];
}

export interface TagMatch<Speaker> {
  speaker: Speaker;
  /** Without the tag, trimmed. */
  text: string;
  /** With the tag, for a member who keeps it. */
  taggedText: string;
}

const LEADING_MENTION = /^<@!?\d+> /;
const MARKUP = String.raw`<(@[!&]?|#|a?:\w{1,64}:)\d{1,20}>`;
const OPENS_WITH_MARKUP = new RegExp(`^${MARKUP}`);
const ENDS_WITH_MARKUP = new RegExp(`${MARKUP}$`);
const MAX_MARKUP_LENGTH = 100;
const VARIATION_SELECTOR = '\uFE0F';

/** Lower case that keeps every position, and leaves letter-like emoji alone. */
function fold(text: string): string {
  return text.replace(/\p{Lu}/gu, (upper) => {
    const lower = upper.toLowerCase();
    return lower.length === upper.length ? lower : upper;
  });
}

export function indexTags<Speaker extends { proxyTags: readonly ProxyTag[] }>(
  speakers: readonly Speaker[],
  caseSensitive: boolean,
): TagIndex<Speaker> {
  const comparable = (half: string | null): string =>
    caseSensitive ? (half ?? '') : fold(half ?? '');
  const candidates = speakers.flatMap((speaker) =>
    speaker.proxyTags.map((tag) => {
      const prefix = comparable(tag.prefix);
      const suffix = comparable(tag.suffix);
      return { speaker, tag, prefix, suffix, bare: prefix.trimEnd() + suffix.trimStart() };
    }),
  );
  const lengthOf = ({ prefix, suffix }: Candidate<Speaker>): number =>
    prefix.length + suffix.length;
  return { caseSensitive, candidates: candidates.sort((a, b) => lengthOf(b) - lengthOf(a)) };
}

/** The tag would take apart a mention, or an emoji. */
function isFalseMatch(
  { prefix, suffix }: Candidate<unknown>,
  body: string,
  inner: string,
): boolean {
  return (
    inner.trim() === VARIATION_SELECTOR ||
    (prefix === '<' && OPENS_WITH_MARKUP.test(body)) ||
    (suffix === '>' && ENDS_WITH_MARKUP.test(body.slice(-MAX_MARKUP_LENGTH)))
  );
}

/** Who speaks by proxy tag, and what they say. */
export function matchTags<Speaker>(
  { candidates, caseSensitive }: TagIndex<Speaker>,
  message: string,
): TagMatch<Speaker> | null {
  const mention = LEADING_MENTION.exec(message)?.[0] ?? '';
  const body = message.slice(mention.length);
  const comparable = caseSensitive ? body : fold(body);
  const trimmed = comparable.trim();

  for (const candidate of candidates) {
    const { speaker, tag, prefix, suffix } = candidate;
    const encloses =
      comparable.length >= prefix.length + suffix.length &&
      comparable.startsWith(prefix) &&
      comparable.endsWith(suffix);
    if (!encloses && trimmed !== candidate.bare) continue;
    const inner = encloses ? body.slice(prefix.length, body.length - suffix.length) : '';
    if (isFalseMatch(candidate, body, inner)) continue;
    const text = (mention + inner.trim()).trim();

    return text === '' ? null : { speaker, text, taggedText: withTag(tag, mention + inner) };
  }
  return null;
}

export function withTag(tag: ProxyTag | undefined, text: string): string {
  return `${tag?.prefix ?? ''}${text}${tag?.suffix ?? ''}`;
}
