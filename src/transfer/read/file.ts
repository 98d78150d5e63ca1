import { invalidField } from '../../graph/errors.js';
import { checkLimit } from '../../graph/limit-errors.js';
import type { Contents } from '../contents.js';
import { textOf } from './decode.js';
import type { Findings } from './findings.js';
import { parseFile } from './json.js';
import { readPluralKit } from './pluralkit.js';
import { RecordReader } from './record.js';
import { readTupperbox } from './tupperbox.js';

function lengthOf(value: unknown): number {
  return Array.isArray(value) ? value.length : 0;
}

/** Checks all that can be checked without the database. */
export async function readContents(
  source: string | Uint8Array,
  findings: Findings,
): Promise<Contents> {
  const values = await parseFile(textOf(source, findings.at), findings.at);
  const file = new RecordReader(values, [], findings);
  if (!['tuppers', 'members', 'switches'].some((key) => file.has(key))) {
    throw invalidField(
      findings.at,
      'is no PluralKit or Tupperbox export: it has no "members", "switches" or "tuppers"',
    );
  }
  checkLimit('membersPerSystem', lengthOf(values.tuppers ?? values.members));
  checkLimit('groupsPerSystem', lengthOf(values.groups));
  checkLimit('switchesPerImport', lengthOf(values.switches));

  const isTupperbox = file.has('tuppers') && (values.tuppers !== null || !file.has('members'));
  const contents = await (isTupperbox ? readTupperbox(file) : readPluralKit(file));
  findings.refuseIfFaulty();
  return contents;
}
