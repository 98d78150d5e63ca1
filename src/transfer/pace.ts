import { setImmediate as nextTurn } from 'node:timers/promises';

const TURN_MS = 8;

/** Visits every item, and lets other requests run every few milliseconds. */
export async function eachPaced<Item>(
  items: Iterable<Item>,
  visit: (item: Item, index: number) => void,
): Promise<void> {
  let index = 0;
  let turnEnd = performance.now() + TURN_MS;
  for (const item of items) {
    visit(item, index++);
    if (performance.now() < turnEnd) continue;
    await nextTurn();
    turnEnd = performance.now() + TURN_MS;
  }
}

export function* chunkStarts(length: number, size: number): Generator<number> {
  for (let start = 0; start < length; start += size) yield start;
}

export function* chunksOf<Item>(items: readonly Item[], size: number): Generator<Item[]> {
  for (const start of chunkStarts(items.length, size)) yield items.slice(start, start + size);
}
