import { readPages } from '../data/catalog.js';
import type { Database, SetName } from '../data/cluster.js';
import { FULL, tenthOf } from '../data/seed.js';
import { duel, type Entrant } from '../harness/duel.js';
import { firstReading } from '../harness/entrants.js';
import { atMost, figure } from '../harness/report.js';
import { shuffled } from '../load/random.js';
import { castOf, type Bench, type Case } from './case.js';
import { READ_KINDS } from './read-kinds.js';
import { mixing, type Side } from './writes.js';

/** Both sets get the same amount of work, so the smaller one limits it. */
const SYSTEMS = tenthOf(FULL).systems;

function growth(
  work: string,
  databaseOf: (bench: Bench, set: SetName) => Promise<Database>,
  entrantOf: (bench: Bench, side: Side) => Promise<Entrant>,
): Case {
  return async (bench) => {
    const enter = async (database: Database): Promise<Entrant> => {
      const server = await bench.contestants.tutti(
        database.settings(),
        `Tutti, ${database.set} set`,
      );
      const workingSet = Math.min(bench.effort.workingSet, SYSTEMS);
      return entrantOf({ ...bench, effort: { ...bench.effort, workingSet } }, { server, database });
    };
    const [large, small] = [await databaseOf(bench, 'full'), await databaseOf(bench, 'tenth')];
    const entrants = await Promise.all([enter(large), enter(small)]);
    const { tutti: full, baseline: tenth } = await duel(bench.effort.rounds, ...entrants);
    const what = `Ten times the data, p50 of ${work}: ${figure(tenth.p50)} to ${figure(full.p50)} ms`;
    return [{ what, value: full.p50 / tenth.p50, unit: '×', target: atMost(1.3) }];
  };
}

export const mixedGrowth = growth(
  'the mixed case',
  ({ cluster }, set) => cluster.copyFor('tutti', set),
  async (bench, side) => mixing(bench, side, await castOf(bench, side.database), true),
);

export const firstReadGrowth = growth(
  'first reads',
  ({ cluster }, set) => cluster.seeded(set),
  async (bench, { server, database }) => {
    const { catalog } = await castOf(bench, database);
    const pages = await readPages(database, catalog);
    // Member lists and fronters take turns, and so never ask about the same system.
    const reads = READ_KINDS.flatMap((kind, index) => {
      const half = catalog.people.slice(0, SYSTEMS).filter((_, place) => place % 2 === index % 2);
      return kind.first(catalog, half, pages);
    });
    return firstReading(server, bench.effort, shuffled(reads, 8).slice(0, bench.effort.firstReads));
  },
);
