/** Every `extensions.code` that a client can get. docs/graphql.md explains them. */
export type ErrorCode =
  | 'GRAPHQL_PARSE_FAILED'
  | 'GRAPHQL_VALIDATION_FAILED'
  | 'BAD_REQUEST'
  | 'BAD_USER_INPUT'
  | 'UNAUTHENTICATED'
  | 'NOT_AUTHORIZED'
  | 'FORBIDDEN'
  | 'NOT_FOUND'
  | 'CONFLICT'
  | 'LIMIT_EXCEEDED'
  | 'RATE_LIMITED'
  | 'CURSOR_EXPIRED'
  | 'SLOW_CONSUMER'
  | 'UNAVAILABLE'
  | 'INTERNAL_SERVER_ERROR';

/** Narrows a code down, in `extensions.reason`. */
export type Reason =
  // BAD_USER_INPUT
  | 'INVALID_NAME'
  | 'SHORT_PASSWORD'
  | 'INCORRECT_PASSWORD'
  | 'REPEATED_MEMBER'
  | 'NOT_AN_IMAGE'
  | 'SELF_TARGET'
  | 'AUTHORIZATION_OFF'
  // UNAUTHENTICATED
  | 'NO_CREDENTIAL'
  | 'BAD_CREDENTIAL'
  | 'UNKNOWN_USERNAME'
  // FORBIDDEN
  | 'WRONG_CREDENTIAL_KIND'
  | 'MUST_BE_ADMIN'
  | 'NOT_YOURS'
  | 'MISSING_PERMISSION'
  | 'OUTRANKED'
  | 'NOT_A_MEMBER'
  | 'MUTED'
  | 'BANNED'
  | 'REGISTRATION_CLOSED'
  | 'UPLOADS_DISABLED'
  // CONFLICT
  | 'NAME_TAKEN'
  | 'ALREADY_DONE'
  | 'SAME_FRONTERS'
  | 'TIME_TAKEN'
  | 'HAS_SYSTEM'
  | 'STILL_NEEDED'
  | 'NO_TEXT_CHANNEL';

export type FieldPath = readonly (string | number)[];

export interface Problem {
  field: FieldPath;
  message: string;
  maxLength?: number;
  actualLength?: number;
}

export interface RefusalDetails {
  reason?: Reason;
  /** The argument at fault, such as ["input", "name"]. */
  field?: FieldPath;
  /** Every faulty field, where there may be several. */
  problems?: readonly Problem[];
  /** The type of the thing that is missing or someone else's, such as "Member". */
  subject?: string;
  /** The name and value of the limit that was passed. */
  limit?: string;
  max?: number;
  retryAfterSeconds?: number;
}

/** An expected failure, safe to show to the caller. Any other error is masked. */
export class Refusal extends Error {
  override readonly name = 'Refusal';

  constructor(
    readonly code: ErrorCode,
    message: string,
    readonly details: RefusalDetails = {},
  ) {
    super(message);
  }
}

/** Also for what the viewer may not see, so that hidden and missing look the same. */
export function notFound(subject: string, field?: FieldPath): Refusal {
  return new Refusal('NOT_FOUND', `${subject} not found.`, { subject, field });
}

export function found<T>(value: T | null | undefined, subject: string, field?: FieldPath): T {
  if (value === null || value === undefined) throw notFound(subject, field);
  return value;
}

export function forbidden(reason: Reason, message: string, details?: RefusalDetails): Refusal {
  return new Refusal('FORBIDDEN', message, { reason, ...details });
}

export function conflict(reason: Reason, message: string, field?: FieldPath): Refusal {
  return new Refusal('CONFLICT', message, { reason, field });
}

export function invalidFields(problems: readonly Problem[], reason?: Reason): Refusal {
  const listed = problems.slice(0, 10).map(({ field, message }) => `${field.join('.')} ${message}`);
  const rest =
    problems.length > listed.length ? `; and ${problems.length - listed.length} more` : '';
  return new Refusal('BAD_USER_INPUT', `${listed.join('; ')}${rest}.`, {
    reason,
    field: problems[0]?.field,
    problems,
  });
}

/** `message` continues the field's name: "must not be blank". */
export function invalidField(field: FieldPath, message: string, reason?: Reason): Refusal {
  return invalidFields([{ field, message }], reason);
}
