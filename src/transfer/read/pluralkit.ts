// PluralKit's `version` covers several shapes, so this goes by the keys that are present.
import { z } from 'zod';
import type { System } from '../../db/models.js';
import { isPresent, sameItems, unique } from '../../lib/collections.js';
import { limits } from '../../lib/limits.js';
import { formatTime, type Micros } from '../../lib/time.js';
import {
  groupFields,
  isUsableTag,
  memberFields,
  settingsFields,
  snowflake,
  systemFields,
  type ProxyTag,
} from '../../systems/fields.js';
import type { Contents, FileGroup, FileMember, FileRecord, FileSwitch } from '../contents.js';
import * as keys from '../keys.js';
import { readDate } from './dates.js';
import { readPrivacy } from './privacy.js';
import type { RecordReader } from './record.js';
import { readIdentity, Roster } from './roster.js';
import { isUnset } from './spellings.js';

const { birthday: _birthday, ...MEMBER_KEYS_BUT_BIRTHDAY } = keys.MEMBER_KEYS;
const accountsRule = z.array(z.string().trim().pipe(snowflake));

function readSystem(file: RecordReader): FileRecord<System> {
  const settings = settingsFields.shape;
  return {
    ...readIdentity(file),
    fields: {
      ...file.fields(systemFields.shape, keys.SYSTEM_KEYS),
      ...file.fields(settings, { timeZone: file.has('tz') ? 'tz' : 'timezone' }),
      ...file.object('config').fields(settings, keys.CONFIG_KEYS),
    },
    privacy: readPrivacy(file, keys.SYSTEM_PRIVACY_KEYS),
  };
}

/** Members once had one tag, as `prefix` and `suffix`. */
function readSingleTag(record: RecordReader): { proxyTags?: ProxyTag[] } {
  const hasHalves = record.has('prefix') || record.has('suffix');
  if (!hasHalves || !isUnset(record.values.proxy_tags)) return {};
  const halves = memberFields.shape.firstProxyTag.unwrap().shape;
  const given = record.fields(halves, { prefix: 'prefix', suffix: 'suffix' });
  return { proxyTags: [{ prefix: null, suffix: null, ...given }].filter(isUsableTag) };
}

function readMember(record: RecordReader): FileMember {
  const fields = {
    ...record.fields(memberFields.shape, MEMBER_KEYS_BUT_BIRTHDAY),
    ...record.birthday(readDate),
    ...readSingleTag(record),
  };
  return {
    ...readIdentity(record),
    name: fields.name ?? '',
    fields,
    privacy: readPrivacy(record, keys.MEMBER_PRIVACY_KEYS),
    messageCount: record.count('message_count'),
    lastMessageAt: record.time('last_message_timestamp'),
  };
}

function readGroup(record: RecordReader, members: Roster<FileMember>): FileGroup {
  const fields = record.fields(groupFields.shape, keys.GROUP_KEYS);
  return {
    ...readIdentity(record),
    name: fields.name ?? '',
    fields,
    privacy: readPrivacy(record, keys.GROUP_PRIVACY_KEYS),
    members: members.membersOf(record, limits.membersPerSystem),
  };
}

function readSwitches(file: RecordReader, roster: Roster<FileMember>): Promise<FileSwitch[]> {
  const byTime = new Map<Micros, FileMember[]>();
  function warnOfClash(record: RecordReader, timestamp: Micros, members: FileMember[]): void {
    const earlier = byTime.get(timestamp);
    if (!earlier) byTime.set(timestamp, members);
    else if (!sameItems(earlier, members)) {
      file.findings.warn(
        `${record.path.join('.')} is skipped: another switch in the file is also at ${formatTime(timestamp)}.`,
      );
    }
  }
  return file.records('switches', (record) => {
    if (isUnset(record.values.timestamp)) record.fault(['timestamp'], 'is missing');
    const timestamp = record.time('timestamp');
    const members = roster.membersOf(record, limits.membersPerSwitch);
    if (!isPresent(timestamp)) return null;
    warnOfClash(record, timestamp, members);
    return { timestamp, members };
  });
}

export async function readPluralKit(file: RecordReader): Promise<Contents> {
  const system = readSystem(file);
  const accounts = unique(file.check('accounts', accountsRule, file.list('accounts')) ?? []);
  const [memberRoster, groupRoster] = [new Roster<FileMember>(), new Roster<FileGroup>()];
  const members = await file.records('members', (record) =>
    memberRoster.add(record, readMember(record)),
  );
  const groups = await file.records('groups', (record) =>
    groupRoster.add(record, readGroup(record, memberRoster)),
  );
  const switches = await readSwitches(file, memberRoster);
  return { format: 'PLURALKIT', system, accounts, members, groups, switches };
}
