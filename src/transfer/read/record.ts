import type { z } from 'zod';
import type { FieldPath, Problem } from '../../graph/errors.js';
import { problemsOf, wholeNumber, type Rule } from '../../graph/validation.js';
import { isRecord, keysOf } from '../../lib/collections.js';
import { isStorable } from '../../lib/text.js';
import type { Micros } from '../../lib/time.js';
import { eachPaced } from '../pace.js';
import { readTime } from './dates.js';
import { quote, type Findings } from './findings.js';
import { count, isUnset, SPELLINGS } from './spellings.js';

/** A rule checks every item of a list before its length. */
const MAX_CHECKED_ITEMS = 1000;
const DATE_HINT = 'with a four-digit year, and day and month in a clear order';

const TYPE_NAMES: Partial<Record<string, string>> = {
  string: 'text',
  number: 'a number',
  boolean: 'true or false',
  array: 'a list',
  object: 'an object',
};

const countRule = wholeNumber(0, 2 ** 31 - 1).nullish();

function describeIssue(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.code === 'invalid_value') {
    return `must be one of: ${issue.values.map(String).join(', ').toLowerCase()}`;
  }
  if (issue.code !== 'invalid_type') return undefined;
  if (issue.input === undefined) return 'is missing';
  return `must be ${TYPE_NAMES[issue.expected] ?? issue.expected}`;
}

function holdsStorableText(value: unknown): boolean {
  if (typeof value === 'string') return isStorable(value);
  if (typeof value !== 'object' || value === null) return true;
  return Object.values(value).every(holdsStorableText);
}

type Fields<Shape extends Record<string, z.ZodType>, Column extends keyof Shape> = {
  [Name in Column]?: Exclude<z.output<Shape[Name]>, undefined>;
};

/** Reads one object of a file. A faulty value is noted with its place, and then counts as absent. */
export class RecordReader {
  constructor(
    readonly values: Readonly<Record<string, unknown>>,
    readonly path: FieldPath,
    readonly findings: Findings,
    private readonly owner: RecordReader | null = null,
  ) {}

  has(key: string): boolean {
    return this.values[key] !== undefined;
  }

  fault(field: FieldPath, message: string, details?: Partial<Problem>): void {
    const { values, path } = this.owner ?? this;
    const { name } = values;
    const isNamed = path.length > 0 && typeof name === 'string' && !isUnset(name);
    this.findings.fault({
      ...details,
      field: [...this.path, ...field],
      message: isNamed ? `${message} (in ${quote(name)})` : message,
    });
  }

  check<Output>(key: string, rule: Rule<Output>, value: unknown): Output | undefined {
    if (Array.isArray(value) && value.length > MAX_CHECKED_ITEMS) {
      this.fault([key], 'has far too many items');
      return undefined;
    }
    const result = rule.safeParse(value, { error: describeIssue });
    if (!result.success) {
      for (const problem of problemsOf(result.error, [key])) {
        this.fault(problem.field, problem.message, problem);
      }
    } else if (holdsStorableText(result.data)) return result.data;
    else this.fault([key], 'must not hold U+0000 or half a surrogate pair');
    return undefined;
  }

  /** The columns that `keys` gives a key for, each checked by its rule in `shape`. */
  fields<Shape extends Record<string, z.ZodType>, Column extends keyof Shape & string>(
    shape: Shape,
    keys: Record<Column, string>,
  ): Fields<Shape, Column> {
    const fields: Record<string, unknown> = {};
    for (const column of keysOf(keys)) {
      const given = this.values[keys[column]];
      const respell = given === undefined ? undefined : SPELLINGS[column];
      const rule = shape[column] as Rule<unknown>;
      const value = this.check(keys[column], rule, respell ? respell(given) : given);
      if (value !== undefined) fields[column] = value;
    }
    return fields as Fields<Shape, Column>;
  }

  count(key: string): number | undefined {
    return this.check(key, countRule, count(this.values[key])) ?? undefined;
  }

  time(key: string): Micros | undefined {
    if (isUnset(this.values[key])) return undefined;
    const time = readTime(this.values[key]);
    if (time === undefined) {
      this.fault([key], `must be a real time ${DATE_HINT}, such as 2020-01-31T12:00:00Z`);
    }
    return time;
  }

  birthday(read: (text: string) => string | undefined): { birthday?: string | null } {
    const { birthday: given } = this.values;
    if (given === undefined) return {};
    if (isUnset(given)) return { birthday: null };
    const birthday = typeof given === 'string' ? read(given) : undefined;
    if (birthday !== undefined) return { birthday };
    this.fault(['birthday'], `must be a real date ${DATE_HINT}, such as 2020-01-31`);
    return {};
  }

  /** Empty if the key is absent or null. */
  list(key: string): readonly unknown[] {
    const value = this.values[key];
    if (Array.isArray(value)) return value;
    if (!isUnset(value)) this.fault([key], 'must be a list');
    return [];
  }

  /** Empty if the key is absent or null. */
  object(key: string): RecordReader {
    const value = this.values[key];
    if (!isRecord(value) && !isUnset(value)) this.fault([key], 'must be an object');
    return new RecordReader(isRecord(value) ? value : {}, [...this.path, key], this.findings, this);
  }

  async records<Item>(
    key: string,
    read: (record: RecordReader) => Item,
  ): Promise<NonNullable<Item>[]> {
    const items: NonNullable<Item>[] = [];
    await eachPaced(this.list(key), (value, index) => {
      const path = [...this.path, key, index];
      if (!isRecord(value)) this.fault([key, index], 'must be an object');
      const item = isRecord(value) ? read(new RecordReader(value, path, this.findings)) : null;
      if (item !== null && item !== undefined) items.push(item);
    });
    return items;
  }
}
