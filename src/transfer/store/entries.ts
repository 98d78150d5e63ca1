import { randomUUID } from 'node:crypto';
import { checkLimit } from '../../graph/limit-errors.js';
import { loadServer } from '../../graph/server-record.js';
import { isPresent } from '../../lib/collections.js';
import { GROUPS, MEMBERS, type EntryKind } from '../../systems/access.js';
import { freeShortIds } from '../../systems/ids.js';
import type { GroupRow, MemberRow } from '../../systems/loaders.js';
import { patchHidden, type Entry } from '../../systems/privacy.js';
import type { FileEntry, FileGroup, FileMember } from '../contents.js';
import { GROUP_KEYS, MEMBER_KEYS } from '../keys.js';
import { eachPaced } from '../pace.js';
import { quote } from '../read/findings.js';
import type { ImportJob } from './job.js';
import { matchEntries, type Match } from './matching.js';
import { overwritten } from './overwrite.js';
import { ifFree, insertRows, takenReferences, updateRows } from './statements.js';

export interface Tally {
  created: number;
  updated: number;
  unchanged: number;
}

/** Where one of the file's records went. */
interface Stored<Row, Given> {
  given: Given;
  row: Row;
  outcome: keyof Tally;
}

interface Kind<Row extends Entry> extends EntryKind<Row> {
  limit: 'membersPerSystem' | 'groupsPerSystem';
  columns: string[];
  defaults: Partial<Row>;
}

const MEMBER_KIND: Kind<MemberRow> = {
  ...MEMBERS,
  limit: 'membersPerSystem',
  columns: [...Object.keys(MEMBER_KEYS), 'hidden'],
  defaults: { proxyTags: [], keepProxy: false, tts: false, autoproxyEnabled: true },
};

const GROUP_KIND: Kind<GroupRow> = {
  ...GROUPS,
  limit: 'groupsPerSystem',
  columns: [...Object.keys(GROUP_KEYS), 'hidden'],
  defaults: { memberIds: [] },
};

function tally(stored: readonly { outcome: keyof Tally }[]): Tally {
  const counts = { created: 0, updated: 0, unchanged: 0 };
  for (const { outcome } of stored) counts[outcome] += 1;
  return counts;
}

/** Makes the rows of records that matched none, with the file's ids where those are free. */
async function rowMaker<Row extends Entry>(
  { tx, findings }: ImportJob,
  kind: Kind<Row>,
  systemId: string,
  matches: readonly Match<Row, FileEntry<Row>>[],
): Promise<(match: Match<Row, FileEntry<Row>>, index: number) => Row> {
  const unmatched = matches.filter(({ row }) => !row);
  const taken = await takenReferences(
    tx,
    kind.name,
    unmatched.flatMap(({ given, fallbackUuid }) => [given.id, given.uuid, fallbackUuid]),
  );
  const spareIds = await freeShortIds(
    tx,
    kind.name,
    unmatched.filter(({ given }) => !ifFree(given.id, taken)).length,
    new Set(matches.map(({ given }) => given.id).filter(isPresent)),
  );
  return ({ given, fallbackUuid }, index) => {
    const id = ifFree(given.id, taken) ?? spareIds.pop();
    for (const reference of [given.id, given.uuid].filter(isPresent)) {
      if (!taken.has(reference)) continue;
      findings.warn(`${kind.name} ${quote(given.name)} cannot keep ${reference}, which is taken.`);
    }
    return {
      ...kind.defaults,
      ...given.fields,
      id,
      uuid: ifFree(given.uuid, taken) ?? ifFree(fallbackUuid, taken) ?? randomUUID(),
      systemId,
      hidden: patchHidden([], given.privacy),
      // Lists go by creation time, so this keeps the file's order.
      createdAt: given.createdAt ?? tx.nowMicros + BigInt(index),
    } as unknown as Row;
  };
}

async function storeEntries<Row extends Entry, Given extends FileEntry<Row>>(
  job: ImportJob,
  kind: Kind<Row>,
  systemId: string,
  records: readonly Given[],
): Promise<Stored<Row, Given>[]> {
  const existing = await job.rows.get(kind.list, systemId);
  const { secret } = await loadServer(job.rows);
  const matches = await matchEntries(records, existing, secret, `${kind.name} ${systemId}`);
  checkLimit(kind.limit, existing.length + matches.filter(({ row }) => !row).length);

  const newRow = await rowMaker(job, kind, systemId, matches);
  const stored: Stored<Row, Given>[] = [];
  await eachPaced(matches, (match, index) => {
    const { given, row } = match;
    const changed =
      row && overwritten(row, given, job.findings, `${kind.name} ${quote(given.name)}`);
    if (!row) stored.push({ given, row: newRow(match, index), outcome: 'created' });
    else stored.push({ given, row: changed ?? row, outcome: changed ? 'updated' : 'unchanged' });
  });
  const rowsThatAre = (wanted: keyof Tally): Row[] =>
    stored.filter(({ outcome }) => outcome === wanted).map(({ row }) => row);
  await insertRows(job.tx, kind.name, rowsThatAre('created'));
  await updateRows(job.tx, kind.name, kind.columns, rowsThatAre('updated'));
  return stored;
}

/** The ids that the file's members have on this server. */
export type MemberIds = (members: readonly FileMember[]) => string[];

export async function storeMembers(
  job: ImportJob,
  systemId: string,
  members: readonly FileMember[],
): Promise<{ members: Tally; idsOf: MemberIds; newIds: string[] }> {
  const stored = await storeEntries(job, MEMBER_KIND, systemId, members);
  const created = stored.filter(({ outcome }) => outcome === 'created');
  const activity = created
    .map(({ row, given: { messageCount = 0, lastMessageAt } }) => ({
      memberId: row.id,
      messageCount,
      lastMessageAt,
    }))
    .filter(({ messageCount, lastMessageAt }) => messageCount > 0 || lastMessageAt !== undefined);
  await insertRows(job.tx, 'MemberActivity', activity);
  job.progress('members', members.length, members.length);

  const ids = new Map(stored.map(({ given, row }) => [given, row.id]));
  const idsOf: MemberIds = (listed) => listed.map((member) => ids.get(member)).filter(isPresent);
  return { members: tally(stored), idsOf, newIds: created.map(({ row }) => row.id) };
}

/** Groups only gain members. */
export async function storeGroups(
  job: ImportJob,
  systemId: string,
  groups: readonly FileGroup[],
  idsOf: MemberIds,
): Promise<Tally> {
  const stored = await storeEntries(job, GROUP_KIND, systemId, groups);
  const links: { groupId: string; memberId: string }[] = [];
  await eachPaced(stored, (group) => {
    const had = new Set(group.row.memberIds);
    const gained = idsOf(group.given.members).filter((id) => !had.has(id));
    links.push(...gained.map((memberId) => ({ groupId: group.row.id, memberId })));
    if (gained.length > 0 && group.outcome === 'unchanged') group.outcome = 'updated';
  });
  await insertRows(job.tx, 'GroupMember', links);
  job.progress('groups', groups.length, groups.length);
  return tally(stored);
}
