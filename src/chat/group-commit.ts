import { isLostRace } from '../db/failures.js';
import type { Transaction, Writer } from '../events/writer.js';
import { Refusal } from '../graph/errors.js';

export interface Request {
  /** One sender's requests are carried out in order. */
  sender: string;
  /** The sender's later requests must see this one's result, so they wait for the next batch. */
  affectsLater: boolean;
  /** Beside the queue's own lock. */
  locks: string[];
}

interface Waiting<Job, Outcome> {
  request: Job;
  resolve(outcome: Outcome): void;
  reject(error: unknown): void;
}

const MAX_BATCH = 200;

/** Requests that wait for the same lock share one transaction, and so one flush to disk. */
export class GroupCommit<Job extends Request, Outcome> {
  private readonly queues = new Map<string, Waiting<Job, Outcome>[]>();

  constructor(
    private readonly writer: Writer,
    private readonly lockOf: (key: string) => string,
    /** Returns an outcome for each request. A refused one must have written nothing. */
    private readonly carryOut: (
      tx: Transaction,
      key: string,
      requests: Job[],
    ) => Promise<(Outcome | Refusal)[]>,
  ) {}

  submit(key: string, request: Job): Promise<Outcome> {
    return new Promise((resolve, reject) => {
      const queue = this.queues.get(key);
      if (queue) queue.push({ request, resolve, reject });
      else {
        this.queues.set(key, [{ request, resolve, reject }]);
        setImmediate(() => void this.drain(key));
      }
    });
  }

  private async drain(key: string): Promise<void> {
    for (let batch = this.takeBatch(key); batch.length > 0; batch = this.takeBatch(key)) {
      await this.commit(key, batch, true);
    }
    this.queues.delete(key);
  }

  private takeBatch(key: string): Waiting<Job, Outcome>[] {
    const batch: Waiting<Job, Outcome>[] = [];
    const later: Waiting<Job, Outcome>[] = [];
    const held = new Set<string>();
    for (const waiting of this.queues.get(key) ?? []) {
      const { sender, affectsLater } = waiting.request;
      (held.has(sender) || batch.length === MAX_BATCH ? later : batch).push(waiting);
      if (affectsLater) held.add(sender);
    }
    this.queues.set(key, later);
    return batch;
  }

  private async commit(
    key: string,
    batch: Waiting<Job, Outcome>[],
    mayRetry: boolean,
  ): Promise<void> {
    const requests = batch.map(({ request }) => request);
    const locks = [this.lockOf(key), ...requests.flatMap((request) => request.locks)];
    try {
      const outcomes = await this.writer.commit(locks, (tx) => this.carryOut(tx, key, requests));
      // The next batch need not wait for this.
      void this.answer(batch, outcomes);
    } catch (error) {
      // Such as a member deleted meanwhile. That was rolled back, and must not fail the others.
      if (mayRetry && isLostRace(error))
        for (const waiting of batch) await this.commit(key, [waiting], false);
      else for (const waiting of batch) waiting.reject(error);
    }
  }

  private async answer(
    batch: Waiting<Job, Outcome>[],
    outcomes: (Outcome | Refusal)[],
  ): Promise<void> {
    try {
      await this.writer.announce();
      outcomes.forEach((outcome, index) => {
        if (outcome instanceof Refusal) batch[index]?.reject(outcome);
        else batch[index]?.resolve(outcome);
      });
    } catch (error) {
      for (const waiting of batch) waiting.reject(error);
    }
  }
}
