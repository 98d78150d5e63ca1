import { errorCode } from '../lib/system-error.js';

/** SQLSTATE classes for lost connections, shutdown and exhaustion; then Prisma's and Node's codes. */
const OUTAGE_CODE =
  /^(08...|57P0.|57014|53...|25P03|3D000|55000|P10\d\d|P2024|P2028|P2037|E[A-Z_]{4,})$/;
const OUTAGE_TEXT =
  /connection (terminated|error|ended)|timeout exceeded when trying|query read timeout|not queryable|after calling end on the pool|terminating connection|database system is|can't reach database|server has closed|ECONNREFUSED|ECONNRESET|ENOENT|EPIPE/i;

/** Whether the database is away or overloaded, so that trying again later may work. */
export function isOutage(error: unknown): boolean {
  if (!(error instanceof Error)) return false;
  if (OUTAGE_CODE.test(errorCode(error) ?? '') && !errorCode(error)?.startsWith('ERR_'))
    return true;
  if (error.name === 'PrismaClientValidationError') return false;
  return OUTAGE_TEXT.test(error.message) || isOutage(error.cause);
}
