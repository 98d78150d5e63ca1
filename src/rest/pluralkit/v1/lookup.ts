import { found, notFound } from '../../../graph/errors.js';
import type { Variables } from '../../../graph/execution/operation.js';
import type { RestRequest } from '../../api.js';
import type { FixedOperation } from '../../bridge.js';
import { visit } from '../requests.js';

const SHORT_ID = /^[a-z]{5,6}$/;
const SNOWFLAKE = /^\d{1,20}$/;

/** The graph also takes UUIDs, capitals and dashes, which are no ids in v1. */
const ID_SHAPES = { System: SHORT_ID, Member: SHORT_ID, Account: SNOWFLAKE, Message: SNOWFLAKE };

type Subject = keyof typeof ID_SHAPES;

export function pathId({ params: { id = '' } }: RestRequest, subject: Subject): string {
  if (!ID_SHAPES[subject].test(id)) throw notFound(subject);
  return id;
}

/** Runs a public query for what the path names. */
export async function lookUp<Result>(
  request: RestRequest,
  subject: Subject,
  query: FixedOperation<{ result: Result | null }>,
  variables?: Variables,
): Promise<Result> {
  const caller = await visit(request);
  const { result } = await caller.run(query, { ...variables, id: pathId(request, subject) });
  return found(result, subject);
}
