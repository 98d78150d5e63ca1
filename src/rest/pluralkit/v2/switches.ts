import { CLOCK_SKEW_MS, parseTime } from '../../../lib/time.js';
import type { Reply, RestRequest, Route } from '../../api.js';
import { operation, type Caller } from '../../bridge.js';
import { readFields } from '../fields.js';
import { badQuery, beforeOf, readObject, visit } from '../requests.js';
import { NO_CONTENT } from '../statuses.js';
import { listedSwitchJson, SWITCHES_PER_PAGE, type ListedSwitch } from '../switch-list.js';
import { failure, orFail } from './errors.js';
import { MOVED_SWITCH_FIELDS, NEW_SWITCH_FIELDS, readReferences } from './inputs.js';
import { SWITCH, switchJson, type Entry, type Switch } from './models.js';
import {
  lookUpSystem,
  namingRefused,
  systemIdInPath,
  visitOwnSystem,
  type Lookup,
} from './references.js';

const UUID = /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/i;

const history: Lookup<{ switches: { nodes: ListedSwitch[] } | null }> = operation(
  `query ($id: ID!, $before: DateTime!, $limit: Int!) {
    result: system(id: $id) {
      switches(first: $limit, earlierThan: $before) { nodes { id timestamp members { id } } }
    }
  }`,
);

// `latestSwitch` is null both when it is private and when there is none; `fronters` only when private.
const front: Lookup<{ fronters: object[] | null; latestSwitch: Switch | null }> = operation(
  `query ($id: ID!) { result: system(id: $id) { fronters { id } latestSwitch { ${SWITCH} } } }`,
);

const switchById: Lookup<Switch & { system: { id: string } }> = operation(
  `query ($id: ID!) { result: switch(id: $id) { ${SWITCH} system { id } } }`,
);

const logSwitch = operation<{ saved: { switch: Switch } }>(
  `mutation ($input: LogSwitchInput!) { saved: logSwitch(input: $input) { switch { ${SWITCH} } } }`,
);

const updateSwitch = operation<{ saved: { switch: Switch } }>(
  `mutation ($input: UpdateSwitchInput!) {
    saved: updateSwitch(input: $input) { switch { ${SWITCH} } }
  }`,
);

const deleteSwitch = operation(
  'mutation ($id: ID!) { deleteSwitch(input: { id: $id }) { deletedId } }',
);

function limitOf({ query }: RestRequest): number {
  const limit = query.get('limit');
  if (!limit) return SWITCHES_PER_PAGE;
  if (!/^\d+$/.test(limit)) throw badQuery('limit', 'must be a whole number');
  return Math.min(Number(limit), SWITCHES_PER_PAGE);
}

/** A little ahead, so that a switch just logged is listed even if a fast clock dated it. */
function justAfterNow(): string {
  return new Date(Date.now() + CLOCK_SKEW_MS).toISOString();
}

async function switchInPath(caller: Caller, request: RestRequest): Promise<Switch> {
  const systemId = await systemIdInPath(caller, request);
  const { id = '' } = request.params;
  if (!UUID.test(id)) throw failure('badSwitchId');
  const { result } = await caller.run(switchById, { id });
  return orFail(result?.system.id === systemId ? result : null, 'noVisibleSwitch');
}

function refersTo(reference: string | undefined, { id, uuid }: Entry): boolean {
  const lowered = reference?.toLowerCase();
  return lowered === uuid || lowered?.replaceAll('-', '') === id;
}

async function save(
  caller: Caller,
  mutation: typeof logSwitch,
  input: { id?: string; timestamp?: unknown; memberIds?: unknown },
): Promise<Reply> {
  const references = (input.memberIds ?? []) as string[];
  const { saved } = await namingRefused('Member', references, () =>
    caller.run(mutation, { input }),
  );
  return { json: switchJson(saved.switch) };
}

export const switchRoutes: Route[] = [
  {
    method: 'GET',
    path: '/systems/:system/fronters',
    async handle(request) {
      const { fronters, latestSwitch } = await lookUpSystem(request, front);
      if (!fronters) throw failure('privateFront');
      return latestSwitch ? { json: switchJson(latestSwitch) } : NO_CONTENT;
    },
  },
  {
    method: 'GET',
    path: '/systems/:system/switches',
    async handle(request) {
      const page = { before: beforeOf(request) ?? justAfterNow(), limit: limitOf(request) };
      const { switches } = await lookUpSystem(request, history, page);
      return { json: orFail(switches, 'privateHistory').nodes.map(listedSwitchJson) };
    },
  },
  {
    method: 'POST',
    path: '/systems/:system/switches',
    async handle(request) {
      const caller = await visitOwnSystem(request);
      const input = readFields(NEW_SWITCH_FIELDS, await readObject(request), 'members');
      return save(caller, logSwitch, input);
    },
  },
  {
    method: 'GET',
    path: '/systems/:system/switches/:id',
    handle: async (request) => ({
      json: switchJson(await switchInPath(await visit(request), request)),
    }),
  },
  {
    method: 'PATCH',
    path: '/systems/:system/switches/:id',
    async handle(request) {
      const caller = await visitOwnSystem(request);
      const { id, timestamp: present } = await switchInPath(caller, request);
      const { timestamp } = readFields(MOVED_SWITCH_FIELDS, await readObject(request), 'timestamp');
      if (parseTime(timestamp as string) === parseTime(present)) throw failure('timeTaken');
      return save(caller, updateSwitch, { id, timestamp });
    },
  },
  {
    method: 'PATCH',
    path: '/systems/:system/switches/:id/members',
    async handle(request) {
      const caller = await visitOwnSystem(request);
      const { id, members } = await switchInPath(caller, request);
      const memberIds = await readReferences(request);
      const isUnchanged =
        members.length === memberIds.length &&
        members.every((member, index) => refersTo(memberIds[index], member));
      if (isUnchanged) throw failure('sameFronters');
      return save(caller, updateSwitch, { id, memberIds });
    },
  },
  {
    method: 'DELETE',
    path: '/systems/:system/switches/:id',
    async handle(request) {
      const caller = await visitOwnSystem(request);
      const { id } = await switchInPath(caller, request);
      await caller.run(deleteSwitch, { id });
      return NO_CONTENT;
    },
  },
];
