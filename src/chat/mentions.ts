import { userById } from '../accounts/loaders.js';
import type { Rows } from '../events/rows.js';
import { unique } from '../lib/collections.js';
import { after, filterAsync, type MaybePromise } from '../lib/maybe-promise.js';

interface Run {
  start: number;
  end: number;
}

const FENCE = 3;

/** For each length, the runs of backticks that can close code, latest first. */
function closingRuns(text: string, runs: Run[]): Map<number, Run[]> {
  const fences: Run[] = [];
  const closing = new Map([[FENCE, fences]]);
  for (const run of runs.toReversed()) {
    const length = run.end - run.start;
    const endsLine = /^ *(\r?\n|$)/.test(text.slice(run.end, run.end + 80));
    if (length === 2 || (length > 2 && !endsLine)) continue;
    const sameLength = closing.get(length) ?? [];
    sameLength.push(run);
    closing.set(length, sameLength);
    // A longer fence closes the usual one too.
    if (length > FENCE) fences.push(run);
  }
  return closing;
}

/** Drops inline code and fenced blocks. Takes linear time, which a regular expression would not. */
function withoutCode(text: string): string {
  const runs = [...text.matchAll(/`+/g)].map(({ index, 0: ticks }) => ({
    start: index,
    end: index + ticks.length,
  }));
  const closing = closingRuns(text, runs);
  let prose = '';
  let position = 0;
  for (const { start, end } of runs) {
    if (start < position) continue;
    const candidates = closing.get(end - start) ?? [];
    while ((candidates.at(-1)?.start ?? Infinity) <= start) candidates.pop();
    const closer = candidates.pop();
    if (!closer) continue;
    prose += `${text.slice(position, start)} `;
    position = closer.end;
  }
  return prose + text.slice(position);
}

/** Each id that is written as `<@id>` outside code, once, in order of appearance. */
export function parseMentions(text: string): string[] {
  if (!text.includes('<@')) return [];
  return unique([...withoutCode(text).matchAll(/<@(\d{1,20})>/g)].map(([, id = '']) => id));
}

export function mentionedUsers(rows: Rows, text: string): MaybePromise<string[]> {
  return filterAsync(parseMentions(text), (id) => after(rows.get(userById, id), Boolean));
}
