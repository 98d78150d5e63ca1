import { RateLimiterMemory, RateLimiterRes } from 'rate-limiter-flexible';
import { keysOf } from '../lib/collections.js';
import { rates, type RateName } from '../lib/limits.js';
import { Refusal } from './errors.js';

export interface Allowance {
  limit: number;
  remaining: number;
  resetsInMs: number;
}

/** Counts by address, on this node. */
export class RateLimiter {
  private readonly counters: Map<RateName, RateLimiterMemory>;

  constructor(readonly enabled: boolean) {
    this.counters = new Map(
      keysOf(rates).map((name) => [name, new RateLimiterMemory(rates[name])]),
    );
  }

  /** Uses up one of the address's points, or throws RATE_LIMITED. */
  async consume(name: RateName, address: string | null): Promise<Allowance | null> {
    const counter = this.counters.get(name);
    if (!this.enabled || address === null || !counter) return null;
    const { points, duration } = rates[name];
    try {
      const { remainingPoints, msBeforeNext } = await counter.consume(address);
      return { limit: points, remaining: remainingPoints, resetsInMs: msBeforeNext };
    } catch (refusal) {
      if (!(refusal instanceof RateLimiterRes)) throw refusal;
      throw new Refusal('RATE_LIMITED', `Over the ${name} rate of ${points} in ${duration} s.`, {
        limit: name,
        max: points,
        retryAfterSeconds: Math.max(1, Math.ceil(refusal.msBeforeNext / 1000)),
      });
    }
  }
}
