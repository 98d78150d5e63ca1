import { isDeepStrictEqual } from 'node:util';
import { patchHidden } from '../../systems/privacy.js';
import type { FileRecord } from '../contents.js';
import type { Findings } from '../read/findings.js';

interface Overwritable {
  hidden: readonly string[];
  displayName?: string | null;
}

/**
 * The row with the file's keys written over it, or null if that changes nothing. A file may be
 * older than a decision to hide something, so it reveals nothing.
 */
export function overwritten<Row extends Overwritable>(
  row: Row,
  { fields, privacy }: FileRecord<Row>,
  findings: Findings,
  label: string,
): Row | null {
  const kept = row.hidden.filter((setting) => privacy[setting] === 'PUBLIC');
  if (kept.length > 0) {
    findings.warn(`${label} keeps private what the file has public: ${kept.join(', ')}.`);
  }
  const hidden = [...patchHidden(row.hidden, privacy), ...kept].sort();
  const after = { ...row, ...fields, hidden };
  if (row.hidden.includes('name') && row.displayName && after.displayName === null) {
    after.displayName = row.displayName;
    findings.warn(`${label} keeps its display name, which stands in for its private name.`);
  }
  return isDeepStrictEqual(after, { ...row, hidden: row.hidden.toSorted() }) ? null : after;
}
