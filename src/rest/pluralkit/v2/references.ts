// Finds what a path or a body refers to.
import { found, Refusal } from '../../../graph/errors.js';
import type { Variables } from '../../../graph/execution/operation.js';
import type { RestRequest } from '../../api.js';
import { operation, type Caller, type FixedOperation } from '../../bridge.js';
import { ownSystemId, requireOwn, visit, visitAsOwner } from '../requests.js';
import { failure } from './errors.js';

export type Subject = 'Member' | 'Group';

/** A query that takes `$id` and calls what it finds `result`. */
export type Lookup<Result> = FixedOperation<{ result: Result | null }>;

const ACCOUNT_ID = /^\d{17,19}$/;

const systemByAccount: Lookup<{ id: string }> = operation(
  'query ($id: ID!) { result: systemByAccount(accountId: $id) { id } }',
);

const systemById: Lookup<{ id: string }> = operation(
  'query ($id: ID!) { result: system(id: $id) { id } }',
);

interface Owned {
  id: string;
  system: { id: string };
  /** Members only. */
  avatarUrl?: string | null;
}

const OWNED: Record<Subject, Lookup<Owned>> = {
  Member: operation('query ($id: ID!) { result: member(id: $id) { id system { id } avatarUrl } }'),
  Group: operation('query ($id: ID!) { result: group(id: $id) { id system { id } } }'),
};

/** Runs a query for the system in the path. The graph knows short ids and UUIDs itself. */
async function querySystem<Result>(
  caller: Caller,
  { params: { system: reference = '' } }: RestRequest,
  query: Lookup<Result>,
  variables?: Variables,
): Promise<Result> {
  let id = reference === '@me' ? ownSystemId(caller) : reference;
  if (ACCOUNT_ID.test(id))
    id = found((await caller.run(systemByAccount, { id })).result, 'System').id;
  return found((await caller.run(query, { ...variables, id })).result, 'System');
}

export async function lookUpSystem<Result>(
  request: RestRequest,
  query: Lookup<Result>,
  variables?: Variables,
): Promise<Result> {
  return querySystem(await visit(request), request, query, variables);
}

export async function systemIdInPath(caller: Caller, request: RestRequest): Promise<string> {
  return (await querySystem(caller, request, systemById)).id;
}

/** For a path that must name the caller's system. */
export async function visitOwnSystem(request: RestRequest): Promise<Caller> {
  const caller = await visit(request);
  if ((await systemIdInPath(caller, request)) !== caller.facts.systemId) throw failure('notOwner');
  return caller;
}

/** Runs a public query for the path's `:id`. */
export async function lookUp<Result>(
  request: RestRequest,
  subject: Subject | 'Message',
  query: Lookup<Result>,
): Promise<Result> {
  const caller = await visit(request);
  return found((await caller.run(query, { id: request.params.id })).result, subject);
}

/** For a path whose `:id` must be a member or group of the caller's system. */
export async function visitOwnEntry(
  request: RestRequest,
  subject: Subject,
): Promise<{ caller: Caller; entry: Owned }> {
  const caller = await visitAsOwner(request);
  const { result } = await caller.run(OWNED[subject], { id: request.params.id });
  return { caller, entry: requireOwn(caller, result, subject) };
}

/** Runs a mutation that takes a list of references, and names the one that it refuses. */
export async function namingRefused<Data>(
  subject: Subject,
  references: readonly string[],
  mutate: () => Data | Promise<Data>,
): Promise<Data> {
  try {
    return await mutate();
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    const position = error.details.field?.at(-1);
    if (error.details.subject !== subject || typeof position !== 'number') throw error;
    const named = `${subject} '${references[position]?.slice(0, 100) ?? ''}'`;
    throw error.code === 'NOT_FOUND'
      ? failure(`noListed${subject}`, `${named} not found.`)
      : failure(`foreignListed${subject}`, `${named} belongs to another system.`);
  }
}
