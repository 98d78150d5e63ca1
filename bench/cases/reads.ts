import { readPages } from '../data/catalog.js';
import { checkAgreement } from '../harness/agreement.js';
import type { BaselineName } from '../harness/contestants.js';
import { duel } from '../harness/duel.js';
import { firstReading, steady } from '../harness/entrants.js';
import { atLeast } from '../harness/report.js';
import { castOf, type Case } from './case.js';
import type { ReadKind } from './read-kinds.js';

/** Enough systems for every privacy setting to be private in some. */
const COMPARED = 100;

export function warmReads(kind: ReadKind, baselineName: BaselineName): Case {
  return async (bench) => {
    const { cluster, contestants, effort } = bench;
    const database = await cluster.seeded('full');
    const [{ catalog, people }, tutti, baseline] = await Promise.all([
      castOf(bench, database),
      contestants.tutti(database.settings()),
      contestants.baseline(baselineName, database.settings()),
    ]);
    const traffic = { reads: kind.warm(catalog, people) };
    const result = await duel(
      effort.rounds,
      steady(tutti, effort, traffic, { prime: true }),
      steady(baseline, effort, traffic, { prime: false }),
    );
    // Afterwards, so that what is compared comes from the warm cache.
    const compared = kind.warm(catalog, people.slice(0, COMPARED));
    await checkAgreement(tutti, baseline, [...compared, ...kind.edges(catalog)]);
    return [{ work: kind.title, ...result, target: atLeast(4) }];
  };
}

export function firstReads(kind: ReadKind): Case {
  return async (bench) => {
    const { cluster, contestants, effort } = bench;
    const database = await cluster.seeded('full');
    const [{ catalog }, tutti, baseline] = await Promise.all([
      castOf(bench, database),
      contestants.tutti(database.settings()),
      contestants.baseline('express', database.settings()),
    ]);
    const pages = kind.name === 'history' ? await readPages(database, catalog) : [];
    const reads = kind.first(catalog, catalog.people, pages);
    const measured = reads.slice(0, effort.firstReads);
    const result = await duel(
      effort.rounds,
      firstReading(tutti, effort, measured),
      firstReading(baseline, effort, measured),
    );
    await checkAgreement(tutti, baseline, reads.slice(-COMPARED));
    return [{ work: `${kind.title}, first read`, ...result, target: atLeast(1) }];
  };
}
