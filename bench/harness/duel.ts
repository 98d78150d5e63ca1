import { summarise, type Sample } from '../load/sample.js';
import type { Standing } from './report.js';
import type { ServerProcess } from './server-process.js';

export interface Entrant {
  server: ServerProcess;
  warmUp(): Promise<unknown>;
  round(index: number): Promise<Sample>;
}

class Tally {
  private readonly samples: Sample[] = [];
  private cpuSeconds = 0;
  private megabytes = 0;

  constructor(private readonly entrant: Entrant) {}

  async play(round: number): Promise<void> {
    const { server } = this.entrant;
    const before = server.cpuSeconds();
    this.samples.push(await server.measure(() => this.entrant.round(round)));
    this.cpuSeconds += server.cpuSeconds() - before;
    this.megabytes = Math.max(this.megabytes, server.residentMegabytes());
  }

  standing(): Standing {
    const done = this.samples.reduce((sum, sample) => sum + sample.latencies.length, 0);
    return {
      ...summarise(this.samples),
      name: this.entrant.server.name,
      megabytes: this.megabytes,
      cpuMicros: (this.cpuSeconds / done) * 1e6,
    };
  }
}

/** Short rounds in the order A B B A, so that noise and a warmer PostgreSQL favour neither. */
export async function duel(
  rounds: number,
  tutti: Entrant,
  baseline: Entrant,
): Promise<{ tutti: Standing; baseline: Standing }> {
  await Promise.all([tutti.warmUp(), baseline.warmUp()]);
  const [ours, theirs] = [new Tally(tutti), new Tally(baseline)];
  for (let round = 0; round < rounds; round++) {
    for (const tally of round % 2 === 0 ? [ours, theirs] : [theirs, ours]) await tally.play(round);
  }
  return { tutti: ours.standing(), baseline: theirs.standing() };
}
