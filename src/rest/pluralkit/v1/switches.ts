import type { Route } from '../../api.js';
import { operation } from '../../bridge.js';
import { beforeOf, readObject, visitAsOwner } from '../requests.js';
import { NO_CONTENT } from '../statuses.js';
import { listedSwitchJson, SWITCHES_PER_PAGE, type ListedSwitch } from '../switch-list.js';
import { switchInput } from './inputs.js';
import { lookUp } from './lookup.js';
import { MEMBER, memberJson, type Member } from './models.js';

const history = operation<{ result: { switches: { nodes: ListedSwitch[] } | null } | null }>(
  `query ($id: ID!, $before: DateTime) {
    result: system(id: $id) {
      switches(first: ${SWITCHES_PER_PAGE}, earlierThan: $before) {
        nodes { timestamp members { id } }
      }
    }
  }`,
);

// `latestSwitch` is null both when it is private and when there is none; `fronters` only when private.
const front = operation<{
  result: { fronters: Member[] | null; latestSwitch: { timestamp: string } | null } | null;
}>(
  `query ($id: ID!) {
    result: system(id: $id) { fronters { ${MEMBER} } latestSwitch { timestamp } }
  }`,
);

const logSwitch = operation(
  'mutation ($input: LogSwitchInput!) { logSwitch(input: $input) { __typename } }',
);

export const switchRoutes: Route[] = [
  {
    method: 'GET',
    path: '/s/:id/fronters',
    async handle(request) {
      const { fronters, latestSwitch } = await lookUp(request, 'System', front);
      if (!fronters) return { status: 403, text: 'Unauthorized to view fronter.' };
      if (!latestSwitch) return { status: 404, text: 'System has no registered switches.' };
      return { json: { timestamp: latestSwitch.timestamp, members: fronters.map(memberJson) } };
    },
  },
  {
    method: 'GET',
    path: '/s/:id/switches',
    async handle(request) {
      const { switches } = await lookUp(request, 'System', history, { before: beforeOf(request) });
      if (!switches) return { status: 403, text: 'Unauthorized to view front history.' };
      return { json: switches.nodes.map(listedSwitchJson) };
    },
  },
  {
    method: 'POST',
    path: '/s/switches',
    async handle(request) {
      const caller = await visitAsOwner(request);
      await caller.run(logSwitch, { input: switchInput(await readObject(request)) });
      return NO_CONTENT;
    },
  },
];
