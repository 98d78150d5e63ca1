import { expect, test } from 'vitest';
import { limits, rates } from '../../src/lib/limits.js';
import { namedRows, readProjectFile } from '../ops/manual.js';

const UNITS: Record<string, number> = { KiB: 2 ** 10, MiB: 2 ** 20 };

function valueOf(cell: string) {
  const [amount, unit, seconds] = cell.replaceAll(',', '').split(' ');
  if (unit === 'in') return { points: Number(amount), duration: Number(seconds) };
  return Number(amount) * (UNITS[unit] ?? 1);
}

test('docs/limits.md lists every limit and rate with its value', () => {
  const rows = Object.entries(namedRows(readProjectFile('docs/limits.md')));

  expect(Object.fromEntries(rows.map(([name, cell]) => [name, valueOf(cell)]))).toEqual({
    ...limits,
    ...rates,
  });
});
