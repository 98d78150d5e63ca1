import { expect, test } from 'vitest';
import { formatTime } from '../../src/lib/time.js';
import { readDate, readTime } from '../../src/transfer/read/dates.js';

test.each([
  '2001-02-13',
  ' 2001-2-13 ',
  '2001/02/13',
  '2001.02.13',
  '20010213',
  '13/02/2001',
  '2/13/2001',
  '13.02.2001',
  '13 February 2001',
  '13-Feb-2001',
  'Feb 13th, 2001',
  'Tuesday, February 13, 2001',
  '2001-02-13T23:30:00-05:00',
])('%j is the 13th of February', (text) => {
  expect(readDate(text)).toBe('2001-02-13');
});

test('a date that reads the same both ways round is clear', () => {
  expect(readDate('03/03/2001')).toBe('2001-03-03');
});

test.each([
  '01/02/2001',
  '1.2.2001',
  '13/02/01',
  '2001-02-30',
  '2001-13-02',
  '13 Ju 2001',
  '36935',
])('%j is not guessed at', (text) => {
  expect([readDate(text), readTime(text)]).toEqual([undefined, undefined]);
});

test.each([
  ['2020-01-31 13:05:09', '2020-01-31T13:05:09.000Z'],
  ['2020-01-31T13:05:09.1234567Z', '2020-01-31T13:05:09.123456Z'],
  ['2020-01-31 13:05:09 UTC', '2020-01-31T13:05:09.000Z'],
  ['2020/01/31 13:05:09.000001 +0130', '2020-01-31T11:35:09.000001Z'],
  ['Fri, 31 Jan 2020 13:05:09 GMT', '2020-01-31T13:05:09.000Z'],
  ['1/31/2020, 1:05 PM', '2020-01-31T13:05:00.000Z'],
  ['1/31/2020 12:05 am', '2020-01-31T00:05:00.000Z'],
  [1580475909, '2020-01-31T13:05:09.000Z'],
  ['1580475909001', '2020-01-31T13:05:09.001Z'],
])('%j is the time %s', (value, expected) => {
  expect(formatTime(readTime(value)!)).toBe(expected);
});

test.each(['2020-01-31 25:00', '2020-01-31 13:05 CST', 20, true])('%j is no time', (value) => {
  expect(readTime(value)).toBeUndefined();
});
