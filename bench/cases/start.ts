import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { under } from '../harness/report.js';
import { median } from '../load/sample.js';
import type { Bench, Case } from './case.js';

const STARTS = 3;

async function timeStarts(
  { contestants }: Bench,
  settings: Record<string, string>,
  count: number,
): Promise<{ seconds: number; megabytes: number }> {
  const seconds: number[] = [];
  const megabytes: number[] = [];
  while (seconds.length < count) {
    const tutti = await contestants.tutti(settings);
    seconds.push(tutti.startSeconds);
    megabytes.push(tutti.residentMegabytes());
    await tutti.stop();
  }
  return { seconds: median(seconds), megabytes: median(megabytes) };
}

export const start: Case = async (bench) => {
  const onFullSet = await timeStarts(bench, (await bench.cluster.seeded('full')).settings(), 1);
  const DATA_DIR = join(bench.folder, 'fresh');
  rmSync(DATA_DIR, { recursive: true, force: true });
  const first = await timeStarts(bench, { DATA_DIR }, 1);
  const later = await timeStarts(bench, { DATA_DIR }, STARTS);
  rmSync(DATA_DIR, { recursive: true });
  return [
    { what: 'First start, making the embedded database', value: first.seconds, unit: ' s' },
    {
      what: 'Later start, with the embedded database',
      value: later.seconds,
      unit: ' s',
      target: under(3),
    },
    {
      what: 'Later start on the full set, PostgreSQL running',
      value: onFullSet.seconds,
      unit: ' s',
      target: under(3),
    },
    {
      what: 'Memory, idle on the full set',
      value: onFullSet.megabytes,
      unit: ' MB',
      target: under(200),
    },
  ];
};
