import type { Rows } from '../../events/rows.js';
import type { Transaction } from '../../events/writer.js';
import type { Findings } from '../read/findings.js';

/** Told how far a step has come. */
export type Progress = (step: 'members' | 'groups' | 'switches', done: number, all: number) => void;

/** What the steps of one import share. */
export interface ImportJob {
  tx: Transaction;
  /** The state before the import. */
  rows: Rows;
  findings: Findings;
  progress: Progress;
}
