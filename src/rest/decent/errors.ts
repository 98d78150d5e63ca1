import type { ErrorCode, Reason, Refusal } from '../../graph/errors.js';
import { EarlyReply, type Reply } from '../api.js';

const STATUS = {
  INCOMPLETE_PARAMETERS: 400,
  INVALID_PARAMETER_TYPE: 400,
  INVALID_NAME: 400,
  NAME_ALREADY_TAKEN: 400,
  SHORT_PASSWORD: 400,
  INCORRECT_PASSWORD: 401,
  INVALID_SESSION_ID: 401,
  MUST_BE_ADMIN: 403,
  NOT_YOURS: 403,
  AUTHORIZATION_ERROR: 403,
  NOT_FOUND: 404,
  ALREADY_PERFORMED: 400,
  NOT_FROM_SAME_CHANNEL: 400,
  UPLOAD_FAILED: 400,
  UPLOADS_DISABLED: 403,
  INTERNAL_ERROR: 500,
  // Decent has no code for these, so they keep the graph's.
  LIMIT_EXCEEDED: 400,
  CONFLICT: 409,
  RATE_LIMITED: 429,
  UNAVAILABLE: 503,
} as const;

type DecentCode = keyof typeof STATUS;

interface Details {
  /** Where it is not the code's usual one. */
  status?: number;
  missing?: string;
  invalidParameter?: string;
}

export function errorReply(code: DecentCode, message: string, details: Details = {}): Reply {
  const { status = STATUS[code], ...named } = details;
  return { status, json: { error: { code, message, ...named } } };
}

export function failure(code: DecentCode, message: string, details?: Details): EarlyReply {
  return new EarlyReply(errorReply(code, message, details));
}

const BY_REASON: Partial<Record<Reason, DecentCode>> = {
  INVALID_NAME: 'INVALID_NAME',
  SHORT_PASSWORD: 'SHORT_PASSWORD',
  INCORRECT_PASSWORD: 'INCORRECT_PASSWORD',
  AUTHORIZATION_OFF: 'AUTHORIZATION_ERROR',
  NO_CREDENTIAL: 'AUTHORIZATION_ERROR',
  UNKNOWN_USERNAME: 'NOT_FOUND',
  MUST_BE_ADMIN: 'MUST_BE_ADMIN',
  NOT_YOURS: 'NOT_YOURS',
  UPLOADS_DISABLED: 'UPLOADS_DISABLED',
  NAME_TAKEN: 'NAME_ALREADY_TAKEN',
  ALREADY_DONE: 'ALREADY_PERFORMED',
};

const BY_CODE: Partial<Record<ErrorCode, DecentCode>> = {
  BAD_REQUEST: 'INVALID_PARAMETER_TYPE',
  BAD_USER_INPUT: 'INVALID_PARAMETER_TYPE',
  UNAUTHENTICATED: 'INVALID_SESSION_ID',
  NOT_AUTHORIZED: 'AUTHORIZATION_ERROR',
  FORBIDDEN: 'AUTHORIZATION_ERROR',
  NOT_FOUND: 'NOT_FOUND',
  CONFLICT: 'CONFLICT',
  LIMIT_EXCEEDED: 'LIMIT_EXCEEDED',
  RATE_LIMITED: 'RATE_LIMITED',
  UNAVAILABLE: 'UNAVAILABLE',
};

/** Rewords the graph's input paths, such as "input.imageUrl", as Decent's parameter names. */
function inDecentTerms(text: string): string {
  return text.replace(/\binput\./g, '').replace(/\bimageUrl\b/g, 'imageURL');
}

export function replyToRefusal({ code, message, details }: Refusal): Reply {
  const { reason, field, limit } = details;
  if (limit === 'bodyBytes') return errorReply('INVALID_PARAMETER_TYPE', message, { status: 413 });
  const decentCode = (reason && BY_REASON[reason]) ?? BY_CODE[code] ?? 'INTERNAL_ERROR';
  if (code !== 'BAD_USER_INPUT') return errorReply(decentCode, message);
  const parameter = decentCode === 'INVALID_PARAMETER_TYPE' ? field?.[1] : undefined;
  return errorReply(decentCode, inDecentTerms(message), {
    status: 400,
    invalidParameter: typeof parameter === 'string' ? inDecentTerms(parameter) : undefined,
  });
}
