// What each privacy setting hides, written down apart from the source so that the two can disagree.
import { expect } from 'vitest';

export const OUTSIDE_GUILD = '400000000000000001';
export const IN_GUILD = `(guildId: "${OUTSIDE_GUILD}")`;

const image = (name: string) => `https://images.example/${name}.png`;

export const SYSTEM = {
  name: 'Secret Orchard',
  description: 'secret system description',
  pronouns: 'secret/system',
  avatarUrl: image('secret-system-avatar'),
  bannerUrl: image('secret-system-banner'),
};
export const MEMBER = {
  name: 'Secret Apple',
  displayName: 'Shown Apple',
  description: 'secret member description',
  pronouns: 'secret/member',
  birthday: '1990-02-03',
  avatarUrl: image('secret-member-avatar'),
  proxyAvatarUrl: image('secret-proxy-avatar'),
  bannerUrl: image('secret-member-banner'),
  proxyTags: [{ prefix: 'secret:', suffix: ':secret' }],
};
export const GROUP = {
  name: 'Secret Basket',
  displayName: 'Shown Basket',
  description: 'secret group description',
  iconUrl: image('secret-group-icon'),
  bannerUrl: image('secret-group-banner'),
};

export interface Cell {
  /** A setting such as "Member.name", or "owner" for what strangers never get. */
  hiddenBy: string;
  value: unknown;
  /** What a stranger gets instead of null. */
  standIn?: unknown;
  /** A setting that leaves a list empty instead. */
  emptiedBy?: string;
  /** Arguments and sub-fields. */
  selection?: string;
}

const cell = (hiddenBy: string, value: unknown, selection?: string): Cell => ({
  hiddenBy,
  value,
  selection,
});

export const A_TIME = expect.stringMatching(/^\d{4}-.+Z$/);
export const A_COUNT = expect.toSatisfy((count) => count > 0);

/** The member and the group named "Anchor" stay public, so these lists never empty. */
const anchorList = (hiddenBy: string) =>
  cell(hiddenBy, { totalCount: 1 }, '(search: "anchor") { totalCount }');

function entryCells(type: string, entry: typeof MEMBER | typeof GROUP): Record<string, Cell> {
  return {
    name: { ...cell(`${type}.name`, entry.name), standIn: entry.displayName },
    displayName: cell(`${type}.name`, entry.displayName),
    description: cell(`${type}.description`, entry.description),
    bannerUrl: cell(`${type}.banner`, entry.bannerUrl),
    createdAt: cell(`${type}.metadata`, A_TIME),
    privacy: cell('owner', { __typename: `${type}Privacy` }, '{ __typename }'),
  };
}

const A_SWITCH = { __typename: 'Switch' };
const A_MEMBER = { __typename: 'Member' };

export const MATRIX: Record<string, Record<string, Cell>> = {
  System: {
    name: cell('System.name', SYSTEM.name),
    description: cell('System.description', SYSTEM.description),
    pronouns: cell('System.pronouns', SYSTEM.pronouns),
    avatarUrl: cell('System.avatar', SYSTEM.avatarUrl),
    bannerUrl: cell('System.banner', SYSTEM.bannerUrl),
    members: anchorList('System.memberList'),
    groups: anchorList('System.groupList'),
    latestSwitch: cell('System.front', A_SWITCH, '{ __typename }'),
    fronters: cell('System.front', [A_MEMBER, A_MEMBER], '{ __typename }'),
    switches: cell(
      'System.frontHistory',
      { nodes: [A_SWITCH] },
      '(first: 1) { nodes { __typename } }',
    ),
    frontTime: cell(
      'System.frontHistory',
      [{ seconds: 60 }, { seconds: 60 }],
      '(from: "2020-01-01T00:00Z", to: "2020-01-01T00:01Z") { seconds }',
    ),
    privacy: cell('owner', { __typename: 'SystemPrivacy' }, '{ __typename }'),
    accounts: cell('owner', [{ isBot: false }], '{ isBot }'),
    externalAccountIds: cell('owner', [expect.any(String)]),
    invitations: cell('owner', [{ createdAt: A_TIME }], '{ createdAt }'),
    guildSettings: cell('owner', { tag: 'secret tag' }, `${IN_GUILD} { tag }`),
    autoproxy: cell('owner', { mode: 'MEMBER' }, `${IN_GUILD} { mode }`),
  },
  SystemSettings: {
    memberLimit: cell('owner', 1000),
    groupLimit: cell('owner', 250),
    memberDefaultPrivate: cell('owner', false),
    groupDefaultPrivate: cell('owner', false),
    showPrivateInfo: cell('owner', true),
    cardShowColorHex: cell('owner', false),
    descriptionTemplates: cell('owner', ['secret template']),
  },
  Member: {
    ...entryCells('Member', MEMBER),
    pronouns: cell('Member.pronouns', MEMBER.pronouns),
    birthday: cell('Member.birthday', MEMBER.birthday),
    avatarUrl: cell('Member.avatar', MEMBER.avatarUrl),
    proxyAvatarUrl: cell('Member.avatar', MEMBER.proxyAvatarUrl),
    proxyTags: cell('Member.proxyTags', MEMBER.proxyTags, '{ prefix suffix }'),
    messageCount: cell('Member.metadata', A_COUNT),
    lastMessageAt: cell('Member.metadata', A_TIME),
    groups: { ...anchorList('System.groupList'), emptiedBy: 'Member.visibility' },
    autoproxyEnabled: cell('owner', true),
    guildSettings: cell('owner', { displayName: 'secret nick' }, `${IN_GUILD} { displayName }`),
  },
  Group: {
    ...entryCells('Group', GROUP),
    iconUrl: cell('Group.icon', GROUP.iconUrl),
    members: anchorList('Group.memberList'),
  },
};

export const SETTINGS = [
  ...new Set(
    Object.values(MATRIX).flatMap((cells) => Object.values(cells).map(({ hiddenBy }) => hiddenBy)),
  ),
  'Member.visibility',
  'Group.visibility',
].filter((setting) => setting !== 'owner');

export const FIELD_SETTINGS = SETTINGS.filter((name) => !/List|front|visibility/.test(name));

const KINDS = [
  SETTINGS.filter((name) => !FIELD_SETTINGS.includes(name)),
  ...['System', 'Member', 'Group'].map((type) =>
    FIELD_SETTINGS.filter((name) => name.startsWith(type)),
  ),
];

/** Each setting is in one mix, as the only one of its kind: it must hide its own part and no more. */
export const MIXES = Array.from(
  { length: Math.max(...KINDS.map(({ length }) => length)) },
  (_, index) => KINDS.flatMap((settings) => settings.slice(index, index + 1)),
);

export const STATES: [title: string, hidden: string[]][] = [
  ['nothing', []],
  ...MIXES.map((mix): [string, string[]] => [mix.join(' + '), mix]),
  ['every field, but no list,', FIELD_SETTINGS],
  ['everything', SETTINGS],
];

/** Selects each of a type's cells. `seen` marks the objects for `sightings`. */
export function fragment(type: string, name = 'Cells') {
  const fields = Object.entries(MATRIX[type]).map(
    ([field, { selection = '' }]) => field + selection,
  );
  const id = type === 'SystemSettings' ? '' : 'id';
  return `fragment ${name} on ${type} { seen: __typename ${id} ${fields.join(' ')} }`;
}

/** What a viewer should get for the cells. */
export function expectedView(cells: Record<string, Cell>, closed: string[]) {
  return Object.fromEntries(
    Object.entries(cells).map(([field, { hiddenBy, emptiedBy = '', value, standIn = null }]) => {
      if (closed.includes(hiddenBy)) return [field, standIn];
      return [field, closed.includes(emptiedBy) ? { totalCount: 0 } : value];
    }),
  );
}

export function objectsIn(data: any): any[] {
  if (typeof data !== 'object' || data === null) return [];
  return [data, ...Object.values(data).flatMap(objectsIn)];
}

/** Every place in a response where the fragment was applied to the object with this id. */
export function sightings(data: unknown, type: string, wantedId: string | undefined) {
  return objectsIn(data)
    .filter(({ seen, id }) => seen === type && id === wantedId)
    .map(({ seen: _seen, id: _id, ...cells }) => cells);
}
