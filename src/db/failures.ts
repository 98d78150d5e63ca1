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

/** Unique and foreign keys, a vanished row, and a deadlock: in Prisma's codes and in PostgreSQL's. */
const RACE_CODE = /^P20(02|03|25|34)$/;
const RACE_TEXT = /\b(23505|23503|40P01)\b|deadlock detected/;

/** Whether a write lost against another that holds none of its locks, such as a deletion. */
export function isLostRace(error: unknown): boolean {
  return (
    error instanceof Error &&
    (RACE_CODE.test(errorCode(error) ?? '') || RACE_TEXT.test(error.message))
  );
}
