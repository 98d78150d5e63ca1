import { Catalog, type Person } from '../data/catalog.js';
import type { Cluster, Database } from '../data/cluster.js';
import type { Contestants } from '../harness/contestants.js';
import type { Effort } from '../harness/options.js';
import type { Finding } from '../harness/report.js';

export interface Bench {
  cluster: Cluster;
  contestants: Contestants;
  effort: Effort;
  folder: string;
}

/** Starts the servers that it needs afresh; they are stopped for it. */
export type Case = (bench: Bench) => Promise<Finding[]>;

export interface Cast {
  catalog: Catalog;
  /** The working set. */
  people: Person[];
}

export async function castOf(bench: Bench, database: Database): Promise<Cast> {
  const catalog = await Catalog.read(database);
  return { catalog, people: catalog.people.slice(0, bench.effort.workingSet) };
}
