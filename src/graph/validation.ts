import { z } from 'zod';
import { defined, type Defined } from '../lib/collections.js';
import { isBlank, isName, isWebUrl } from '../lib/text.js';
import { invalidField, invalidFields, type FieldPath, type Problem } from './errors.js';

export type Rule<Output> = z.ZodType<Output>;

export function problemsOf(error: z.ZodError, at: FieldPath): Problem[] {
  return error.issues.map((issue) => ({
    field: [...at, ...issue.path.map((part) => (typeof part === 'number' ? part : String(part)))],
    message: issue.message,
    ...(issue.code === 'custom' ? (issue.params as Partial<Problem> | undefined) : undefined),
  }));
}

/** GraphQL has checked the types, so a mismatch is null where a value is needed. */
function describeIssue(issue: z.core.$ZodRawIssue): string | undefined {
  return issue.input === null || issue.input === undefined ? 'must not be null' : undefined;
}

/** Reports every faulty field at once. Fields that the rule does not name are dropped. */
export function validate<Output extends object>(
  rule: Rule<Output>,
  value: unknown,
  at: FieldPath = ['input'],
): Defined<Output> {
  const result = rule.safeParse(value, { error: describeIssue });
  if (!result.success) throw invalidFields(problemsOf(result.error, at));
  return defined(result.data);
}

/** Lengths count UTF-16 code units. */
export function text(maxLength: number): z.ZodString {
  return z.string().superRefine((value, context) => {
    if (value.length <= maxLength) return;
    context.addIssue({
      code: 'custom',
      message: `must have at most ${maxLength} characters`,
      params: { maxLength, actualLength: value.length },
    });
  });
}

export function requiredText(maxLength: number): Rule<string> {
  return text(maxLength).refine((value) => !isBlank(value), 'must not be blank');
}

/** Blank text is stored as null. */
export function blankAsNull(rule: Rule<string>): z.ZodOptional<Rule<string | null>> {
  const orNull: Rule<string | null> = z.preprocess(
    (value) => (typeof value === 'string' && isBlank(value) ? null : value),
    rule.nullable(),
  );
  return orNull.optional();
}

export function optionalText(maxLength: number): z.ZodOptional<Rule<string | null>> {
  return blankAsNull(text(maxLength));
}

export const optionalUrl = blankAsNull(
  text(256).refine(isWebUrl, 'must be an absolute http or https URL'),
);

export function wholeNumber(min: number, max: number): z.ZodNumber {
  const error = `must be from ${min} to ${max}`;
  return z.number().int('must be a whole number').min(min, error).max(max, error);
}

export function listOf<Item>(item: Rule<Item>, maxItems: number): z.ZodArray<Rule<Item>> {
  return z.array(item).max(maxItems, `must have at most ${maxItems} items`);
}

export const MAX_NAME_LENGTH = 100;

export function checkName(name: string, field: FieldPath): void {
  if (isName(name) && name.length <= MAX_NAME_LENGTH) return;
  const rule = `must be 1 to ${MAX_NAME_LENGTH} letters, digits, "_" or "-"`;
  throw invalidField(field, rule, 'INVALID_NAME');
}

/** Node skips what is not base64, which would silently change the file. */
export function decodeBase64(encoded: string, field: FieldPath): Buffer {
  if (/[^\w+/=\r\n-]/.test(encoded)) throw invalidField(field, 'must be base64');
  return Buffer.from(encoded, 'base64');
}
