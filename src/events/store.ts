import { LRUCache } from 'lru-cache';
import type { Reader } from '../db/client.js';
import type { MaybePromise } from '../lib/maybe-promise.js';
import type { Change, LoggedEvent } from './changes.js';
import { EVERYTHING, headOf, type Loader, type StaleKeys } from './loader.js';
import type { EventLog, LogListener } from './log.js';
import { BatchedRows, type Rows } from './rows.js';

interface Entry {
  value: unknown;
}

const ENTRY_BYTES = 200;

/** A rough count of the bytes that a value holds on the heap. */
function weigh(value: unknown): number {
  if (typeof value === 'string') return 24 + value.length * 2;
  if (typeof value !== 'object' || value === null) return 8;
  if (ArrayBuffer.isView(value)) return 100 + value.byteLength;
  let bytes = 64;
  for (const item of Object.values(value)) bytes += weigh(item);
  return bytes;
}

/**
 * The node's cache. The event log keeps it true: after `EventLog.catchUp`, nothing in it is older
 * than the writes that were committed before that call. Nor is any row in it ahead of the log, so
 * whoever holds a value can then read privacy settings that are at least as new.
 */
export class Store implements Rows, LogListener {
  hits = 0;
  misses = 0;
  private readonly entries: LRUCache<string, Entry>;
  private readonly loading = new Map<string, Promise<unknown>>();
  /** A new prefix drops all of a loader's entries at once; the old ones age out. */
  private readonly prefixes = new Map<Loader<unknown>, string>();
  private prefixCount = 0;
  private readonly database: BatchedRows;

  constructor(read: Reader, log: EventLog, maxBytes: number) {
    this.database = new BatchedRows(async <Row>(...statement: Parameters<Reader>) => {
      const rows = await read<Row>(...statement);
      if (headOf(rows) > log.head) await log.catchUp();
      return rows;
    });
    this.entries = new LRUCache({ maxSize: maxBytes });
  }

  get bytes(): number {
    return this.entries.calculatedSize;
  }

  get<Value>(loader: Loader<Value>, key: string): MaybePromise<Value> {
    if (!loader.staleAfter) return this.database.get(loader, key);
    const slot = (this.prefixes.get(loader) ?? this.renewPrefix(loader)) + key;
    const entry = this.entries.get(slot);
    if (entry) {
      this.hits += 1;
      return entry.value as Value;
    }
    this.misses += 1;
    return (this.loading.get(slot) as Promise<Value> | undefined) ?? this.load(loader, key, slot);
  }

  onEvents(events: readonly LoggedEvent[]): void {
    for (const [loader, prefix] of this.prefixes) {
      for (const { change } of events) {
        const rule = loader.staleAfter?.[change.type] as ((of: Change) => StaleKeys) | undefined;
        const stale = rule?.(change);
        if (stale === undefined) continue;
        if (stale === EVERYTHING) {
          this.renewPrefix(loader);
          break;
        }
        for (const key of typeof stale === 'string' ? [stale] : stale) this.drop(prefix + key);
      }
    }
  }

  onGap(): void {
    this.entries.clear();
    this.loading.clear();
  }

  private load<Value>(loader: Loader<Value>, key: string, slot: string): Promise<Value> {
    // A load that a change overtakes has left `loading`, and its value is not kept.
    const finish = (): boolean => this.loading.get(slot) === load && this.loading.delete(slot);
    const load: Promise<Value> = this.database.get(loader, key).then(
      (value) => {
        if (finish() && (value !== null || loader.cachesMissing)) {
          this.entries.set(slot, { value }, { size: ENTRY_BYTES + weigh(slot) + weigh(value) });
        }
        return value;
      },
      (error: unknown) => {
        finish();
        throw error;
      },
    );
    this.loading.set(slot, load);
    return load;
  }

  private drop(slot: string): void {
    this.entries.delete(slot);
    this.loading.delete(slot);
  }

  private renewPrefix(loader: Loader<unknown>): string {
    this.prefixCount += 1;
    const prefix = `${this.prefixCount}:`;
    this.prefixes.set(loader, prefix);
    return prefix;
  }
}
