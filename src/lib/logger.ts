import { pino, type DestinationStream, type Logger } from 'pino';

export type { Logger };

/** Database errors quote the values of their statement, which may be private. */
function describeError(error: unknown): Record<string, unknown> {
  if (!(error instanceof Error)) return { type: typeof error };
  const frames = error.stack?.split('\n').filter((line) => line.startsWith('    at '));
  const quotesValues = /^(PrismaClient|DriverAdapter)/.test(error.name) || 'severity' in error;
  return {
    type: error.name,
    code: 'code' in error ? error.code : undefined,
    message: quotesValues ? undefined : error.message,
    stack: frames?.join('\n'),
  };
}

export function createLogger(level: string, destination?: DestinationStream): Logger {
  return pino({ level, serializers: { err: describeError } }, destination);
}
