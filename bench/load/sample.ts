/** What one round of load saw. It has one latency, in milliseconds, for each unit of work done. */
export interface Sample {
  seconds: number;
  latencies: number[];
}

export interface Summary {
  perSecond: number;
  p50: number;
  p99: number;
}

export function percentile(values: readonly number[], share: number): number {
  const sorted = Float64Array.from(values).sort();
  const value = sorted[Math.max(0, Math.ceil(sorted.length * share) - 1)];
  if (value === undefined) throw new Error('Nothing was measured.');
  return value;
}

export function median(values: readonly number[]): number {
  const negated = values.map((value) => -value);
  return (percentile(values, 0.5) - percentile(negated, 0.5)) / 2;
}

/** Each figure is the median of the rounds, so that one disturbed round does not decide it. */
export function summarise(rounds: readonly Sample[]): Summary {
  return {
    perSecond: median(rounds.map((round) => round.latencies.length / round.seconds)),
    p50: median(rounds.map((round) => percentile(round.latencies, 0.5))),
    p99: median(rounds.map((round) => percentile(round.latencies, 0.99))),
  };
}
