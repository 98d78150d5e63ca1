import { GraphQLError, type ExecutionResult, type SourceLocation } from 'graphql';
import { isLostRace, isOutage } from '../../db/failures.js';
import type { Logger } from '../../lib/logger.js';
import { Refusal, type ErrorCode, type RefusalDetails } from '../errors.js';

export interface ResultError {
  message: string;
  locations?: readonly SourceLocation[];
  path?: readonly (string | number)[];
  extensions: { code: ErrorCode } & Pick<RefusalDetails, keyof RefusalDetails>;
}

/** A GraphQL response that is safe to send as it is. */
export interface Result<Data = Record<string, unknown>> {
  data?: Data | null;
  errors?: ResultError[];
}

const MAX_ERRORS = 100;

/** Logs and masks whatever was not meant for the caller. */
export function toRefusal(error: unknown, logger: Logger): Refusal {
  if (error instanceof Refusal) return error;
  if (isOutage(error)) {
    return new Refusal('UNAVAILABLE', 'The database is unavailable. Try again shortly.', {
      retryAfterSeconds: 1,
    });
  }
  if (isLostRace(error)) {
    logger.warn({ err: error }, 'a write lost a race');
    return new Refusal('CONFLICT', 'Something that this needs changed meanwhile. Try again.');
  }
  logger.error({ err: error }, 'unexpected error');
  return new Refusal('INTERNAL_SERVER_ERROR', 'Unexpected error.');
}

export function describeRefusal({ message, code, details }: Refusal): ResultError {
  return { message, extensions: { code, ...details } };
}

/** The errors of a request that did not get to run. */
export class RequestErrors extends Error {
  readonly errors: ResultError[];

  constructor(code: ErrorCode, errors: readonly GraphQLError[]) {
    super(errors[0]?.message);
    this.errors = errors.map(({ message, locations }) => ({
      message,
      locations,
      extensions: { code },
    }));
  }
}

export function errorsOf(error: unknown, logger: Logger): ResultError[] {
  return error instanceof RequestErrors
    ? error.errors
    : [describeRefusal(toRefusal(error, logger))];
}

function maskError(error: GraphQLError, logger: Logger): ResultError {
  const { originalError, locations, path } = error;
  // Such as null for a required argument, through a variable with a default.
  const isArgumentError =
    originalError instanceof GraphQLError || error.message.startsWith('Argument "');
  const refusal =
    isArgumentError && !(originalError instanceof Refusal)
      ? new Refusal('BAD_USER_INPUT', error.message)
      : toRefusal(originalError ?? error, logger);
  return { ...describeRefusal(refusal), locations, path };
}

export function maskResult(result: ExecutionResult, logger: Logger): Result {
  if (!result.errors) return result as Result;
  const errors = result.errors.slice(0, MAX_ERRORS).map((error) => maskError(error, logger));
  return { data: result.data, errors };
}
