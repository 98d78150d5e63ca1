import { normalizeReference, SHORT_ID, UUID } from '../../systems/ids.js';
import type { FileRecord } from '../contents.js';
import { quote } from './findings.js';
import type { RecordReader } from './record.js';
import { isUnset } from './spellings.js';

const MAX_LABEL_LENGTH = 100;

/** Other programs write ids of their own kind. Those count within the file only. */
function labelOf(value: unknown): string | undefined {
  if (typeof value !== 'string' && typeof value !== 'number') return undefined;
  const text = String(value).trim();
  if (text === '' || text.length > MAX_LABEL_LENGTH) return undefined;
  return normalizeReference(text) ?? text;
}

export function readIdentity(
  record: RecordReader,
): Pick<FileRecord<never>, 'id' | 'uuid' | 'createdAt'> {
  const [id = '', uuid = ''] = [labelOf(record.values.id), labelOf(record.values.uuid)];
  if (!UUID.test(uuid) && !isUnset(record.values.uuid)) record.fault(['uuid'], 'must be a UUID');
  if (id !== '' && !SHORT_ID.test(id)) {
    const place = [...record.path, 'id'].join('.');
    record.findings.warn(`${place} is not kept: ${quote(id)} is not five or six letters.`);
  }
  return {
    id: SHORT_ID.test(id) ? id : undefined,
    uuid: UUID.test(uuid) ? uuid : undefined,
    createdAt: record.time('created'),
  };
}

/** A file's members, or its groups, by the ids that its other records know them by. */
export class Roster<Entry> {
  private readonly entries = new Map<string, { entry: Entry; record: RecordReader }>();

  add(record: RecordReader, entry: Entry): Entry {
    for (const key of ['id', 'uuid']) {
      const label = labelOf(record.values[key]);
      if (label === undefined) continue;
      const earlier = this.entries.get(label)?.record ?? record;
      if (earlier === record) this.entries.set(label, { entry, record });
      else record.fault([key], `repeats that of ${earlier.path.join('.')}`);
    }
    return entry;
  }

  find(reference: unknown): Entry | undefined {
    return this.entries.get(labelOf(reference) ?? '')?.entry;
  }

  /** Those that the record's `members` lists, in order and each once. */
  membersOf(record: RecordReader, max: number): Entry[] {
    const references = record.list('members');
    if (references.length > max) {
      record.fault(['members'], `must have at most ${max} items`);
      return [];
    }
    const members = new Set<Entry>();
    for (const [index, reference] of references.entries()) {
      const member = this.find(reference);
      if (member !== undefined) members.add(member);
      else {
        const label = labelOf(reference);
        const shown = label === undefined ? '' : `, not ${quote(label)}`;
        record.fault(['members', index], `must be the id of a member in this file${shown}`);
      }
    }
    return [...members];
  }
}
