import type { GraphQLSchema } from 'graphql';
import { LRUCache } from 'lru-cache';
import { readHead } from '../events/log.js';
import { BatchedRows } from '../events/rows.js';
import type { MaybePromise } from '../lib/maybe-promise.js';
import { createContext, refreshViewer, type Context, type Services } from './context.js';
import { Operation, type Variables } from './execution/operation.js';
import type { Result } from './execution/results.js';
import { Hub } from './subscriptions/hub.js';
import { Viewer, type Credential, type Identity } from './viewer.js';

const MAX_CACHED_OPERATIONS = 500;
const MAX_CACHED_QUERY_TEXT = 500_000;

/** The way into the schema for every transport, so that all get the same limits and masking. */
export class Graph {
  readonly hub: Hub;
  private readonly operations = new LRUCache<string, Operation>({
    max: MAX_CACHED_OPERATIONS,
    maxSize: MAX_CACHED_QUERY_TEXT,
    sizeCalculation: (_, key) => key.length,
  });

  constructor(
    readonly schema: GraphQLSchema,
    readonly services: Services,
    private readonly onVisit: (services: Services, identity: Identity) => void,
  ) {
    this.hub = new Hub(services, schema);
    services.log.listen(this.hub);
  }

  /** Throws for a query that is malformed, invalid or too large. */
  prepare(query: string, operationName?: string | null): Operation {
    const key = JSON.stringify(operationName ?? null) + query;
    let operation = this.operations.get(key);
    if (!operation) {
      operation = new Operation(this.schema, query, operationName);
      this.operations.set(key, operation);
    }
    return operation;
  }

  /** Starts a request. What it reads includes every write that was answered before now. */
  async visit(credential: Credential | null, address: string | null): Promise<Context> {
    const { services } = this;
    await services.log.catchUp();
    const identity = await services.identify(services.store, credential);
    this.onVisit(services, identity);
    return createContext(services, new Viewer(identity), credential, address);
  }

  /** Runs a query or mutation. Throws for bad variables; later errors are in the result. */
  execute(context: Context, operation: Operation, variables: Variables): MaybePromise<Result> {
    const coerced = operation.checkVariables(variables);
    if (!operation.needsSnapshot(coerced)) return operation.run(context, variables);
    return this.services.db.snapshot(async (read) => {
      const frozen = { ...context, rows: new BatchedRows(read), position: await readHead(read) };
      await refreshViewer(frozen);
      return operation.run(frozen, variables);
    });
  }
}
