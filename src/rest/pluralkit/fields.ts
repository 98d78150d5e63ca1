// Turns a request body into a mutation's input. The graph checks that input again; checking here
// names each fault by its PluralKit key, and reports wrong types together with the rest.
import { z } from 'zod';
import { invalidFields, type Problem } from '../../graph/errors.js';
import {
  blankAsNull,
  listOf,
  problemsOf,
  requiredText,
  text,
  type Rule,
} from '../../graph/validation.js';
import { isRecord } from '../../lib/collections.js';
import { limits } from '../../lib/limits.js';
import { isStorable } from '../../lib/text.js';
import { isCalendarDate } from '../../lib/time.js';
import type { Body } from './requests.js';

/**
 * By key in the body: its place in the input, or null if it is only checked, and its rule.
 * Either name may be "outer.inner".
 */
export type Fields = Record<string, readonly [target: string | null, rule: Rule<unknown>]>;
export type Input = Record<string, unknown>;

function placeOf(name: string): [outer: string | null, key: string] {
  const dot = name.indexOf('.');
  return [dot < 0 ? null : name.slice(0, dot), name.slice(dot + 1)];
}

/** Keys that are absent or not in `fields` are left out. Reports every faulty key at once. */
export function readFields(fields: Fields, body: Body, required?: string): Input {
  const input: Input = {};
  const problems: Problem[] = [];
  for (const [source, [target, rule]] of Object.entries(fields)) {
    const [outer, key] = placeOf(source);
    const holder = outer === null ? body : body[outer];
    const value = isRecord(holder) ? holder[key] : undefined;
    if (value === undefined) {
      if (source === required) problems.push({ field: [key], message: 'is required' });
      continue;
    }
    const result = rule.safeParse(value);
    if (!result.success) problems.push(...problemsOf(result.error, [key]));
    else if (target !== null) {
      const [group, name] = placeOf(target);
      (group === null ? input : ((input[group] ??= {}) as Input))[name] = result.data;
    }
  }
  if (problems.length > 0) throw invalidFields(problems);
  return input;
}

export const string = z
  .string('must be a string')
  .refine(isStorable, 'must not hold U+0000 or half a surrogate pair');

export const boolean = z.boolean('must be true or false');

export const falseIfNull = boolean.nullable().transform((value) => value ?? false);

export function textOrNull(maxLength: number): Rule<unknown> {
  return blankAsNull(string.pipe(text(maxLength)));
}

export function urlOrNull(isAllowed: (url: string) => boolean, rule: string): Rule<unknown> {
  return blankAsNull(string.pipe(text(256).refine(isAllowed, rule)));
}

/** The length comes first, so that a huge list gives one problem and not one per item. */
export function list<Item>(item: Rule<Item>, maxItems: number): Rule<Item[]> {
  return z
    .array(z.unknown(), 'must be a list')
    .pipe(listOf(z.unknown(), maxItems))
    .pipe(z.array(item));
}

export const references = list(string, limits.membersPerSystem);

export const color = blankAsNull(
  string.regex(/^[0-9a-f]{6}$/i, 'must be six hex digits, such as ff8800'),
);

export const tagHalf = string.pipe(text(100)).nullish();

export function proxyTag(
  half: Rule<string | null | undefined>,
): Rule<{ prefix?: string | null; suffix?: string | null }> {
  return z.object({ prefix: half.optional(), suffix: half.optional() }, 'must be an object');
}

export function proxyTags(tag: Rule<object>): Rule<unknown> {
  return list(tag, 100)
    .nullable()
    .transform((tags) => tags ?? []);
}

/** What members and groups have in common. */
export const ENTRY_FIELDS: Fields = {
  name: ['name', string.pipe(requiredText(100) as z.ZodType<string, string>)],
  display_name: ['displayName', textOrNull(100)],
  description: ['description', textOrNull(1000)],
  color: ['color', color],
};

/** What a member has in both versions, under the same rules. */
export const SHARED_MEMBER_FIELDS: Fields = {
  ...ENTRY_FIELDS,
  pronouns: ['pronouns', textOrNull(100)],
  birthday: [
    'birthday',
    blankAsNull(string.refine(isCalendarDate, 'must be a real date as YYYY-MM-DD')),
  ],
  keep_proxy: ['keepProxy', falseIfNull],
};

export const SHARED_SYSTEM_FIELDS: Fields = {
  name: ['name', textOrNull(100)],
  description: ['description', textOrNull(1000)],
  tag: ['tag', textOrNull(79)],
};
