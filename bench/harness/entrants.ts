import { eachOnce, forSeconds, prepare, runLoad, type Prepared } from '../load/http-load.js';
import type { Call } from '../load/call.js';
import { pick, seededRandom, shuffled, times } from '../load/random.js';
import type { Entrant } from './duel.js';
import type { Effort } from './options.js';
import type { ServerProcess } from './server-process.js';

export interface Traffic {
  reads: readonly Call[];
  writes?: { share: number; next: () => Call };
}

/** Draws from the reads at random. With `prime`, the warm-up starts by making each of them once. */
export function steady(
  server: ServerProcess,
  effort: Effort,
  { reads, writes }: Traffic,
  { prime }: { prime: boolean },
): Entrant {
  const prepared = reads.map(prepare);
  const random = seededRandom(2);
  const next = (): Prepared =>
    writes && random() < writes.share ? prepare(writes.next()) : pick(prepared, random);
  return {
    server,
    async warmUp() {
      if (prime) await runLoad(server.port, eachOnce(prepared));
      await runLoad(server.port, eachOnce(times(effort.warmUpRequests, next)));
    },
    round: () => runLoad(server.port, forSeconds(effort.roundSeconds, next)),
  };
}

/** Makes each read once: half of them to warm up the JIT compiler, the rest in the rounds. */
export function firstReading(
  server: ServerProcess,
  effort: Effort,
  reads: readonly Call[],
): Entrant {
  const unread = shuffled(reads, 3).map(prepare);
  const perRound = Math.floor(reads.length / 2 / effort.rounds);
  const read = (count: number): ReturnType<typeof runLoad> =>
    runLoad(server.port, eachOnce(unread.splice(0, count)));
  return { server, warmUp: () => read(perRound * effort.rounds), round: () => read(perRound) };
}
