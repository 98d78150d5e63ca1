/** Microseconds since 1970. */
export type Micros = bigint;

export const SECOND_MS = 1000;
export const MINUTE_MS = 60 * SECOND_MS;
export const HOUR_MS = 60 * MINUTE_MS;
export const DAY_MS = 24 * HOUR_MS;

/** A time this little ahead comes from a client whose clock runs fast. */
export const CLOCK_SKEW_MS = 5 * MINUTE_MS;

const SNOWFLAKE_EPOCH_MS = 1_420_070_400_000n;
const EARLIEST_MS = Date.parse('0001-01-01T00:00:00Z');
const LATEST_MS = Date.parse('9999-12-31T23:59:59Z');
const ISO_TIME =
  /^(\d{4}-\d\d-\d\d)[Tt ](\d\d:\d\d)(?::(\d\d)(?:[.,](\d{1,9}))?)?([Zz]|[+-]\d\d(?::?\d\d)?)?$/;

export function toMicros(date: Date | number): Micros {
  return BigInt(Number(date)) * 1000n;
}

function microsOfMillisecond(time: Micros): bigint {
  return ((time % 1000n) + 1000n) % 1000n;
}

export function toDate(time: Micros): Date {
  return new Date(Number((time - microsOfMillisecond(time)) / 1000n));
}

/** Always with a fraction: three digits, or six where the time has them. */
export function formatTime(time: Micros | Date): string {
  if (time instanceof Date) return time.toISOString();
  const text = toDate(time).toISOString();
  const micros = microsOfMillisecond(time);
  return micros === 0n ? text : `${text.slice(0, -1)}${String(micros).padStart(3, '0')}Z`;
}

export function isCalendarDate(text: string): boolean {
  if (!/^(?!0000)\d{4}-\d\d-\d\d$/.test(text)) return false;
  const date = new Date(`${text}T00:00:00Z`);
  return !Number.isNaN(date.getTime()) && date.toISOString().startsWith(text);
}

/** Reads an ISO 8601 time to the microsecond. Without an offset it is UTC. */
export function parseTime(text: string): Micros | null {
  const [, date, minutes, seconds = '00', fraction = '', zone = 'Z'] = ISO_TIME.exec(text) ?? [];
  if (date === undefined || minutes === undefined || !isCalendarDate(date)) return null;
  const offset =
    zone.length === 1 ? 'Z' : `${zone.slice(0, 3)}:${zone.length > 3 ? zone.slice(-2) : '00'}`;
  const whole = Date.parse(`${date}T${minutes}:${seconds}${offset}`);
  if (!(whole >= EARLIEST_MS && whole <= LATEST_MS)) return null;
  return toMicros(whole) + BigInt(fraction.padEnd(6, '0').slice(0, 6));
}

export function timeOfSnowflake(id: string): Date {
  return new Date(Number((BigInt(id) >> 22n) + SNOWFLAKE_EPOCH_MS));
}
