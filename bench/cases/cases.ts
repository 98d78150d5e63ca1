import type { Case } from './case.js';
import { decentFanOut, graphqlFanOut } from './fan-out.js';
import { firstReadGrowth, mixedGrowth } from './growth.js';
import { importing } from './import.js';
import { nestedQuery } from './nested-query.js';
import { plans } from './plans.js';
import { READ_KINDS } from './read-kinds.js';
import { firstReads, warmReads } from './reads.js';
import { start } from './start.js';
import { mixed, sending } from './writes.js';

/** By the names that `--only` takes. */
export const CASES: Record<string, Case> = {
  ...Object.fromEntries(READ_KINDS.map((kind) => [kind.name, warmReads(kind, 'express')])),
  ...Object.fromEntries(READ_KINDS.map((kind) => [`first-${kind.name}`, firstReads(kind)])),
  graphql: warmReads(nestedQuery, 'yoga'),
  mixed,
  'growth-mixed': mixedGrowth,
  'growth-first': firstReadGrowth,
  send: sending,
  subscribers: graphqlFanOut,
  'decent-sockets': decentFanOut,
  import: importing,
  start,
  plans,
};
