import type { Catalog, Page, Person } from '../data/catalog.js';
import { GUILD_MODERATORS } from '../data/seed.js';
import type { Call } from '../load/call.js';
import { itemAt } from '../load/random.js';
import { fronters, history, memberList, reports, type Caller } from './rest-calls.js';

export interface ReadKind {
  name: string;
  title: string;
  /** Four reads for each of `people`, two of them signed in where signing in is optional. */
  warm(catalog: Catalog, people: readonly Person[]): Call[];
  /** One read for each of `people`; no two share a system, guild, credential or message. */
  first(catalog: Catalog, people: readonly Person[], pages: readonly Page[]): Call[];
  /** Reads that the load leaves out but the servers must agree on: refusals, and large answers. */
  edges(catalog: Catalog): Call[];
}

function everyOther(person: Person, index: number): Caller {
  return index % 2 === 0 ? person : undefined;
}

export function systemKind(
  name: string,
  title: string,
  read: (owner: Person, caller: Caller) => Call,
): ReadKind {
  return {
    name,
    title,
    warm: (_catalog, people) =>
      people.flatMap((owner, index) =>
        [undefined, undefined, owner, itemAt(people, index + 1)].map((caller) =>
          read(owner, caller),
        ),
      ),
    first: (_catalog, people) =>
      people.map((owner, index) => read(owner, everyOther(owner, index))),
    edges: ({ largeOwner, staff }) =>
      [undefined, largeOwner, staff].map((caller) => read(largeOwner, caller)),
  };
}

const historyKind: ReadKind = {
  name: 'history',
  title: '50 messages of history',
  warm: ({ channelIds }, people) =>
    people.flatMap((person, index) =>
      [undefined, undefined, person, person].map((caller, visit) =>
        history({ channelId: itemAt(channelIds, index * 3 + visit) }, caller),
      ),
    ),
  first: (_catalog, people, pages) =>
    pages
      .slice(0, people.length)
      .map((page, index) => history(page, everyOther(itemAt(people, index), index))),
  edges: ({ staffChannelId: channelId, staff, largeOwner }) => [
    history({ channelId }, staff),
    history({ channelId }, largeOwner, 404),
    history({ channelId }, undefined, 404),
  ],
};

/** How far after a guild's owner these readers come. Both are even, which keeps readers distinct. */
const MODERATOR = GUILD_MODERATORS - 1;
const PLAIN_MEMBER = GUILD_MODERATORS + 1;

const reportsKind: ReadKind = {
  name: 'reports',
  title: 'Guild reports',
  warm: (catalog, people) =>
    people.flatMap((owner) =>
      [0, 1, MODERATOR, PLAIN_MEMBER].map((place) => reports(owner, catalog.after(owner, place))),
    ),
  first: (catalog, people) =>
    people.map((owner) =>
      reports(owner, catalog.after(owner, owner.number % 2 === 0 ? MODERATOR : PLAIN_MEMBER)),
    ),
  edges: ({ staff, largeOwner }) => [
    reports(staff, largeOwner, 404),
    reports(staff, undefined, 401),
  ],
};

export const READ_KINDS = [
  systemKind('members', 'Member list', memberList),
  systemKind('fronters', 'Fronters', fronters),
  historyKind,
  reportsKind,
];

export function allWarmReads(catalog: Catalog, people: readonly Person[]): Call[] {
  return READ_KINDS.flatMap((kind) => kind.warm(catalog, people));
}
