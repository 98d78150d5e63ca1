import { listOf } from '../../graph/validation.js';
import {
  groupFields,
  isUsableTag,
  MAX_PROXY_TAGS,
  memberFields,
  type ProxyTag,
} from '../../systems/fields.js';
import type { Contents, FileGroup, FileMember } from '../contents.js';
import { chunksOf } from '../pace.js';
import { readTime, readUtcDate } from './dates.js';
import { quote } from './findings.js';
import type { RecordReader } from './record.js';
import { Roster } from './roster.js';
import { isUnset } from './spellings.js';

const rules = memberFields.shape;
const bracketsRule = listOf(rules.firstProxyTag.unwrap().shape.prefix, 2 * MAX_PROXY_TAGS);

/** `brackets` is a flat list: prefix, suffix, prefix, suffix. */
function readBrackets(tupper: RecordReader): { proxyTags?: ProxyTag[] } {
  if (!tupper.has('brackets')) return {};
  const halves = tupper.check('brackets', bracketsRule, tupper.list('brackets')) ?? [];
  if (halves.length % 2 === 1) tupper.fault(['brackets'], 'must hold pairs of prefix and suffix');
  const tags = [...chunksOf(halves, 2)].map(([prefix = null, suffix = null]) => ({
    prefix,
    suffix,
  }));
  return { proxyTags: tags.filter(isUsableTag) };
}

/** Tupperbox shows a tupper's tag after its name. */
function readTaggedName(tupper: RecordReader, name: string): { displayName?: string | null } {
  const { tag } = tupper.values;
  if (isUnset(tag)) return {};
  const tagged = typeof tag === 'string' ? `${name} ${tag}` : tag;
  return { displayName: tupper.check('tag', rules.displayName, tagged) };
}

function readTupper(tupper: RecordReader): FileMember {
  const { avatarUrl, ...fields } = tupper.fields(rules, {
    name: 'name',
    displayName: 'nick',
    description: 'description',
    avatarUrl: 'avatar_url',
    keepProxy: 'show_brackets',
  });
  const { name = '' } = fields;
  return {
    name,
    createdAt: readTime(tupper.values.created_at),
    fields: {
      ...fields,
      ...(avatarUrl ? { avatarUrl } : {}),
      ...readTaggedName(tupper, name),
      ...readBrackets(tupper),
      ...tupper.birthday(readUtcDate),
    },
    privacy: {},
    messageCount: tupper.count('posts'),
  };
}

function readGroup(group: RecordReader): FileGroup {
  const fields = group.fields(groupFields.shape, { name: 'name', description: 'description' });
  const { name = '' } = fields;
  if (!isUnset(group.values.tag)) {
    group.findings.warn(`The tag of group ${quote(name)} is left out: groups have no tag here.`);
  }
  return { name, fields, privacy: {}, members: [] };
}

export async function readTupperbox(file: RecordReader): Promise<Contents> {
  const roster = new Roster<FileGroup>();
  const groups = await file.records('groups', (group) => roster.add(group, readGroup(group)));
  const members = await file.records('tuppers', (tupper) => {
    const member = readTupper(tupper);
    const group = roster.find(tupper.values.group_id);
    if (group) group.members.push(member);
    else if (!isUnset(tupper.values.group_id)) {
      file.findings.warn(`The group of ${quote(member.name)} is not in the file.`);
    }
    return member;
  });
  const system = { fields: {}, privacy: {} };
  return { format: 'TUPPERBOX', system, accounts: [], members, groups, switches: [] };
}
