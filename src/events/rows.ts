import DataLoader from 'dataloader';
import type { Reader } from '../db/client.js';
import type { MaybePromise } from '../lib/maybe-promise.js';
import type { Loader } from './loader.js';

/** Where resolvers read: the node's cache, a snapshot or an open write. */
export interface Rows {
  get<Value>(loader: Loader<Value>, key: string): MaybePromise<Value>;
}

/** Gathers the keys that are asked for together into one statement for each loader. */
export class BatchedRows implements Rows {
  private readonly batchers = new Map<Loader<unknown>, DataLoader<string, unknown>>();

  constructor(private readonly read: Reader) {}

  get<Value>(loader: Loader<Value>, key: string): Promise<Value> {
    let batcher = this.batchers.get(loader);
    if (!batcher) {
      batcher = new DataLoader((keys) => this.fetchDistinct(loader, keys), {
        cache: false,
        // Waiting out this turn of the event loop lets concurrent requests share the statement.
        batchScheduleFn: (dispatch) => setImmediate(dispatch),
      });
      this.batchers.set(loader, batcher);
    }
    return batcher.load(key) as Promise<Value>;
  }

  private async fetchDistinct(
    loader: Loader<unknown>,
    keys: readonly string[],
  ): Promise<unknown[]> {
    const distinct = [...new Set(keys)];
    const values = await loader.fetch(this.read, distinct);
    if (distinct.length === keys.length) return values;
    const byKey = new Map(distinct.map((key, index) => [key, values[index]]));
    return keys.map((key) => byKey.get(key));
  }
}
