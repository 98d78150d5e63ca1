import { readFileSync } from 'node:fs';
import type { Profiler } from 'node:inspector';

const SHOWN = 25;

function nameOf({ functionName, url, lineNumber }: Profiler.ProfileNode['callFrame']): string {
  const file = url.replace(/^.*\/node_modules\/|^.*\/(?=dist\/)/, '');
  return `${functionName || '(anonymous)'} ${file && `${file}:${lineNumber + 1}`}`;
}

/** The functions with most self time in a `--cpu-prof` file, within the given spans only. */
export function topFunctions(file: string, spans: readonly [number, number][]): string {
  const profile = JSON.parse(readFileSync(file, 'utf8')) as Profiler.Profile;
  const names = new Map(profile.nodes.map((node) => [node.id, nameOf(node.callFrame)]));
  const selfTimes = new Map<string, number>();
  let clock = profile.startTime;
  let total = 0;
  profile.samples?.forEach((id, index) => {
    const micros = profile.timeDeltas?.[index] ?? 0;
    clock += micros;
    if (!spans.some(([from, to]) => from <= clock && clock <= to)) return;
    const name = names.get(id) ?? '';
    selfTimes.set(name, (selfTimes.get(name) ?? 0) + micros);
    total += micros;
  });
  return [...selfTimes]
    .sort(([, a], [, b]) => b - a)
    .slice(0, SHOWN)
    .map(([name, micros]) => `${((micros / total) * 100).toFixed(1).padStart(5)}%  ${name}`)
    .join('\n');
}
