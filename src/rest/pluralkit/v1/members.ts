import { limits } from '../../../lib/limits.js';
import type { Route } from '../../api.js';
import { operation } from '../../bridge.js';
import type { Level } from '../privacy-keys.js';
import { readObject, requireOwn, visitAsOwner } from '../requests.js';
import { memberInput } from './inputs.js';
import { lookUp, pathId } from './lookup.js';
import { MEMBER, memberJson, type Member } from './models.js';

const membersOfSystem = operation<{ result: { members: { nodes: Member[] } | null } | null }>(
  `query ($id: ID!) {
    result: system(id: $id) { members(first: ${limits.membersPerSystem}) { nodes { ${MEMBER} } } }
  }`,
);

const memberById = operation<{ result: Member | null }>(
  `query ($id: ID!) { result: member(id: $id) { ${MEMBER} } }`,
);

const beforeUpdate = operation<{
  member: { system: { id: string }; privacy: { visibility: Level } | null } | null;
}>('query ($id: ID!) { member(id: $id) { system { id } privacy { visibility } } }');

const createMember = operation<{ createMember: { member: Member } }>(
  `mutation ($input: CreateMemberInput!) { createMember(input: $input) { member { ${MEMBER} } } }`,
);

const updateMember = operation<{ updateMember: { member: Member } }>(
  `mutation ($input: UpdateMemberInput!) { updateMember(input: $input) { member { ${MEMBER} } } }`,
);

const deleteMember = operation(
  'mutation ($id: ID!) { deleteMember(input: { id: $id }) { deletedId } }',
);

export const memberRoutes: Route[] = [
  {
    method: 'GET',
    path: '/s/:id/members',
    async handle(request) {
      const { members } = await lookUp(request, 'System', membersOfSystem);
      if (!members) return { status: 403, text: 'Unauthorized to view member list.' };
      return { json: members.nodes.map(memberJson) };
    },
  },
  {
    method: 'POST',
    path: '/m',
    async handle(request) {
      const caller = await visitAsOwner(request);
      const input = memberInput(await readObject(request), null);
      const data = await caller.run(createMember, { input });
      return { json: memberJson(data.createMember.member) };
    },
  },
  {
    method: 'GET',
    path: '/m/:id',
    handle: async (request) => ({ json: memberJson(await lookUp(request, 'Member', memberById)) }),
  },
  {
    method: 'PATCH',
    path: '/m/:id',
    async handle(request) {
      const caller = await visitAsOwner(request);
      const id = pathId(request, 'Member');
      const { member } = await caller.run(beforeUpdate, { id });
      const { privacy } = requireOwn(caller, member, 'Member');
      const patch = memberInput(await readObject(request), privacy?.visibility ?? 'PUBLIC');
      const data = await caller.run(updateMember, { input: { ...patch, id } });
      return { json: memberJson(data.updateMember.member) };
    },
  },
  {
    method: 'DELETE',
    path: '/m/:id',
    async handle(request) {
      const caller = await visitAsOwner(request);
      await caller.run(deleteMember, { id: pathId(request, 'Member') });
      return { status: 200 };
    },
  },
];
