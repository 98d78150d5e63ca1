// A system's members and groups, and which members are in which groups.
import { limits } from '../../../lib/limits.js';
import type { RestRequest, Route } from '../../api.js';
import { operation } from '../../bridge.js';
import { badQuery } from '../requests.js';
import { NO_CONTENT } from '../statuses.js';
import { failure, orFail } from './errors.js';
import { readReferences } from './inputs.js';
import { GROUP, groupJson, MEMBER, memberJson, type Entry, type Member } from './models.js';
import {
  lookUp,
  lookUpSystem,
  namingRefused,
  visitOwnEntry,
  type Lookup,
  type Subject,
} from './references.js';

const ALL_MEMBERS = `members(first: ${limits.membersPerSystem})`;
const ALL_GROUPS = `groups(first: ${limits.groupsPerSystem})`;

/** Null while the list is private. */
type List<Node> = { nodes: Node[] } | null;

interface GroupWithMembers extends Entry {
  members?: List<{ uuid: string }>;
}

const membersOfSystem: Lookup<{ members: List<Member> }> = operation(
  `query ($id: ID!) { result: system(id: $id) { ${ALL_MEMBERS} { nodes { ${MEMBER} } } } }`,
);

const membersOfGroup: Lookup<{ members: List<Member> }> = operation(
  `query ($id: ID!) { result: group(id: $id) { ${ALL_MEMBERS} { nodes { ${MEMBER} } } } }`,
);

const groupsOfSystem: Lookup<{ groups: List<GroupWithMembers> }> = operation(
  `query ($id: ID!, $withMembers: Boolean!) {
    result: system(id: $id) {
      ${ALL_GROUPS} {
        nodes { ${GROUP} ${ALL_MEMBERS} @include(if: $withMembers) { nodes { uuid } } }
      }
    }
  }`,
);

const groupsOfMember: Lookup<{ groups: List<Entry> }> = operation(
  `query ($id: ID!) { result: member(id: $id) { ${ALL_GROUPS} { nodes { ${GROUP} } } } }`,
);

function withMembersOf({ query }: RestRequest): boolean {
  const value = query.get('with_members')?.toLowerCase() ?? 'false';
  if (value === 'true' || value === 'false') return value === 'true';
  throw badQuery('with_members', 'must be true or false');
}

function groupWithMembersJson(group: GroupWithMembers): object {
  return { ...groupJson(group), members: group.members?.nodes.map(({ uuid }) => uuid) ?? [] };
}

const CHANGES = { add: 'ADD', remove: 'REMOVE', overwrite: 'REPLACE' };

/** Such as POST /groups/:id/members/add, where the holder is a group and members are listed. */
function changeRoutes(holder: Subject, listed: Subject): Route[] {
  const [holderName, listedName] = [holder.toLowerCase(), listed.toLowerCase()];
  const mutation = operation(
    `mutation ($id: ID!, $change: ListChange!, $references: [ID!]!) {
      change${holder}${listed}s(
        input: { ${holderName}Id: $id, change: $change, ${listedName}Ids: $references }
      ) { __typename }
    }`,
  );
  return Object.entries(CHANGES).map(([verb, change]) => ({
    method: 'POST',
    path: `/${holderName}s/:id/${listedName}s/${verb}`,
    async handle(request) {
      const { caller, entry } = await visitOwnEntry(request, holder);
      const references = await readReferences(request);
      if (references.length === 0 && verb !== 'overwrite') {
        throw failure('badRequest', `The list names nothing to ${verb}.`);
      }
      await namingRefused(listed, references, () =>
        caller.run(mutation, { id: entry.id, change, references }),
      );
      return NO_CONTENT;
    },
  }));
}

export const listRoutes: Route[] = [
  {
    method: 'GET',
    path: '/systems/:system/members',
    async handle(request) {
      const { members } = await lookUpSystem(request, membersOfSystem);
      return { json: orFail(members, 'privateMembers').nodes.map(memberJson) };
    },
  },
  {
    method: 'GET',
    path: '/systems/:system/groups',
    async handle(request) {
      const withMembers = withMembersOf(request);
      const { groups } = await lookUpSystem(request, groupsOfSystem, { withMembers });
      const { nodes } = orFail(groups, 'privateGroups');
      return { json: nodes.map(withMembers ? groupWithMembersJson : groupJson) };
    },
  },
  {
    method: 'GET',
    path: '/groups/:id/members',
    async handle(request) {
      const { members } = await lookUp(request, 'Group', membersOfGroup);
      return { json: orFail(members, 'privateGroupMembers').nodes.map(memberJson) };
    },
  },
  {
    method: 'GET',
    path: '/members/:id/groups',
    async handle(request) {
      const { groups } = await lookUp(request, 'Member', groupsOfMember);
      return { json: orFail(groups, 'privateGroups').nodes.map(groupJson) };
    },
  },
  ...changeRoutes('Group', 'Member'),
  ...changeRoutes('Member', 'Group'),
];
