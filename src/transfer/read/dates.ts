// Dates as people and other programs spell them. What could mean two days is not read.
import { formatTime, isCalendarDate, parseTime, toMicros, type Micros } from '../../lib/time.js';

const MONTHS =
  'january february march april may june july august september october november december'.split(
    ' ',
  );
const MAX_LENGTH = 64;
const WEEKDAY = /^(mon|tue|wed|thu|fri|sat|sun)[a-z]*,? /i;
const CLOCK =
  /(?:t|,? )(\d\d?)(:\d\d(?::\d\d(?:[.,]\d+)?)?) ?([ap]m)? ?(?:z|utc|gmt)?([+-]\d\d(?::?\d\d)?)?$/i;

/** Nobody's history lies where Unix seconds and milliseconds could be confused. */
const UNIX_SECONDS = /^[1-4]\d{9}$/;
const UNIX_MILLISECONDS = /^[1-4]\d{12}$/;

function monthNamed(word: string): string | undefined {
  const index = MONTHS.findIndex((month) => month.startsWith(word));
  return word.length >= 3 && index >= 0 ? String(index + 1) : undefined;
}

/** The orders in which the three parts of a date may have been meant, as year, month, day. */
function readingsOf([a = '', b = '', c = '']: string[]): string[][] {
  if (/^\d{4}$/.test(a)) return [[a, monthNamed(b) ?? b, c]];
  const [firstAsMonth, secondAsMonth] = [monthNamed(a), monthNamed(b)];
  if (firstAsMonth) return [[c, firstAsMonth, b]];
  if (secondAsMonth) return [[c, secondAsMonth, a]];
  return [
    [c, a, b],
    [c, b, a],
  ];
}

function calendarDate(text: string): string | undefined {
  const parts = text
    .toLowerCase()
    .replace(/^(\d{4})(\d\d)(\d\d)$/, '$1-$2-$3')
    .replace(/(?<=\d)(st|nd|rd|th)\b/, '')
    .split(/[-/., ]+/);
  if (parts.length !== 3) return undefined;
  const [date, other = date] = readingsOf(parts)
    .map((reading) => reading.map((part) => part.padStart(2, '0')).join('-'))
    .filter(isCalendarDate);
  return date === other ? date : undefined;
}

function clockOf([, hour = '', rest = '', half, offset = 'Z']: RegExpExecArray): string {
  const isOnDial = half !== undefined && Number(hour) <= 12;
  const hours = isOnDial ? (Number(hour) % 12) + (/p/i.test(half) ? 12 : 0) : Number(hour);
  return `${String(hours).padStart(2, '0')}${rest}${offset}`;
}

/** The ISO 8601 spelling of a date, with or without a time of day. */
function respell(given: string): string | undefined {
  if (given.length > MAX_LENGTH) return undefined;
  const text = given.trim().replace(/\s+/g, ' ').replace(WEEKDAY, '');
  const clock = CLOCK.exec(text);
  const date = calendarDate(text.slice(0, clock?.index));
  return date && `${date}T${clock ? clockOf(clock) : '00:00'}`;
}

/** A time without an offset is in UTC. */
export function readTime(value: unknown): Micros | undefined {
  if (typeof value !== 'string' && typeof value !== 'number') return undefined;
  const text = String(value);
  if (UNIX_SECONDS.test(text)) return toMicros(Number(text) * 1000);
  if (UNIX_MILLISECONDS.test(text)) return toMicros(Number(text));
  return parseTime(text) ?? parseTime(respell(text) ?? '') ?? undefined;
}

/** The day as it is written, whatever time and offset follow it. */
export function readDate(text: string): string | undefined {
  const time = respell(text) ?? '';
  return parseTime(time) === null ? undefined : time.slice(0, 10);
}

export function readUtcDate(text: string): string | undefined {
  const time = readTime(text);
  return time === undefined ? undefined : formatTime(time).slice(0, 10);
}
