import { found } from '../../../graph/errors.js';
import type { Route } from '../../api.js';
import { operation } from '../../bridge.js';
import { ownSystemId, readObject, visit, visitAsOwner } from '../requests.js';
import { systemInput } from './inputs.js';
import { lookUp } from './lookup.js';
import { MEMBER, memberJson, SYSTEM, systemJson, type Member, type System } from './models.js';

const systemById = operation<{ result: System | null }>(
  `query ($id: ID!) { result: system(id: $id) { ${SYSTEM} } }`,
);

const systemByAccount = operation<{ result: System | null }>(
  `query ($id: ID!) { result: systemByAccount(accountId: $id) { ${SYSTEM} } }`,
);

const updateSystem = operation<{ updateSystem: { system: System } }>(
  `mutation ($input: UpdateSystemInput!) { updateSystem(input: $input) { system { ${SYSTEM} } } }`,
);

const messageById = operation<{ result: { system: System | null; member: Member | null } | null }>(
  `query ($id: ID!) {
    result: proxiedMessage(id: $id) {
      timestamp id original: originalId sender: senderId channel: channelId
      system { ${SYSTEM} }
      member { ${MEMBER} }
    }
  }`,
);

export const systemRoutes: Route[] = [
  {
    method: 'GET',
    path: '/s',
    async handle(request) {
      const caller = await visit(request);
      const { result } = await caller.run(systemById, { id: ownSystemId(caller) });
      return { json: systemJson(found(result, 'System')) };
    },
  },
  {
    method: 'PATCH',
    path: '/s',
    async handle(request) {
      const caller = await visitAsOwner(request);
      const data = await caller.run(updateSystem, {
        input: systemInput(await readObject(request)),
      });
      return { json: systemJson(data.updateSystem.system) };
    },
  },
  {
    method: 'GET',
    path: '/s/:id',
    handle: async (request) => ({ json: systemJson(await lookUp(request, 'System', systemById)) }),
  },
  {
    method: 'GET',
    path: '/a/:id',
    handle: async (request) => ({
      json: systemJson(await lookUp(request, 'Account', systemByAccount)),
    }),
  },
  {
    method: 'GET',
    path: '/msg/:id',
    async handle(request) {
      const message = await lookUp(request, 'Message', messageById);
      // v1 has no shape for a message whose member was deleted.
      const system = systemJson(found(message.system, 'Message'));
      const member = memberJson(found(message.member, 'Message'));
      return { json: { ...message, system, member } };
    },
  },
];
