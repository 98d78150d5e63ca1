// The only way from a legacy API into Tutti: fixed GraphQL operations, each compiled once.
import type { GraphQLSchema } from 'graphql';
import type { Context } from '../graph/context.js';
import { Refusal } from '../graph/errors.js';
import { Operation, type Variables } from '../graph/execution/operation.js';
import { toRefusal, type Result } from '../graph/execution/results.js';
import type { Graph } from '../graph/graph.js';
import type { Allowance } from '../graph/rate-limiter.js';
import { loadServer } from '../graph/server-record.js';
import type { SubscribeOptions, Subscription } from '../graph/subscriptions/hub.js';
import type { Credential, Identity } from '../graph/viewer.js';
import { memoize } from '../lib/collections.js';
import { after, type MaybePromise } from '../lib/maybe-promise.js';

/** An operation whose result has the shape `Data`. */
export interface FixedOperation<Data> {
  readonly query: string;
  /** Only carries the type. */
  readonly data?: Data;
}

/** Compiling them all would double the time to start, so each waits for its first use. */
export const fixedOperations: FixedOperation<unknown>[] = [];

/** Call it at a module's top level, so that the tests check the operation against the schema. */
export function operation<Data>(query: string): FixedOperation<Data> {
  const fixed = { query };
  fixedOperations.push(fixed);
  return fixed;
}

const compilerFor = memoize((schema: GraphQLSchema) =>
  memoize(({ query }: FixedOperation<unknown>) => new Operation(schema, query, undefined, true)),
);

/** The data, or else the first error as a Refusal. */
export function dataOf<Data>({ data, errors }: Result<Data>): Data {
  const [error] = errors ?? [];
  if (!error && data) return data;
  const { code = 'INTERNAL_SERVER_ERROR', ...details } = error?.extensions ?? {};
  throw new Refusal(code, error?.message ?? 'Unexpected error.', details);
}

/** What `{ viewer { … } server { … } }` would answer. Routes need it first, to choose their errors. */
export interface CallerFacts extends Pick<Identity, 'kind' | 'standing' | 'systemId'> {
  userId: string | null;
  isAdmin: boolean;
  homeGuildId: string;
  requireAuthorization: boolean;
}

/** One request's access to the graph. */
export class Caller {
  constructor(
    private readonly graph: Graph,
    private readonly context: Context,
    readonly facts: CallerFacts,
  ) {}

  /** Throws a Refusal. A variable of the wrong type gives BAD_USER_INPUT, with its path. */
  run<Data>(fixed: FixedOperation<Data>, variables: Variables = {}): MaybePromise<Data> {
    const compiled = compilerFor(this.graph.schema)(fixed);
    return after(this.graph.execute(this.context, compiled, variables), (result) =>
      dataOf(result as Result<Data>),
    );
  }

  subscribe(fixed: FixedOperation<unknown>, options: SubscribeOptions): Promise<Subscription> {
    return this.graph.hub.subscribe(this.context, compilerFor(this.graph.schema)(fixed), options);
  }
}

export class Bridge {
  constructor(private readonly graph: Graph) {}

  async visit(credential: Credential | null, address: string): Promise<Caller> {
    const context = await this.graph.visit(credential, address);
    const { homeGuildId, requireAuthorization } = await loadServer(context.rows);
    const { kind, standing, systemId, user } = context.viewer.identity;
    return new Caller(this.graph, context, {
      kind,
      standing,
      systemId,
      userId: user?.id ?? null,
      isAdmin: user?.isAdmin ?? false,
      homeGuildId,
      requireAuthorization,
    });
  }

  /** Takes a point of the request rate, or throws RATE_LIMITED. Null while rate limits are off. */
  admit(address: string): Promise<Allowance | null> {
    return this.graph.services.rateLimiter.consume('request', address);
  }

  /** Logs and masks an unexpected error. */
  refusalOf(error: unknown): Refusal {
    return toRefusal(error, this.graph.services.logger);
  }
}
