import { limits } from '../lib/limits.js';
import { Refusal } from './errors.js';

type LimitName = keyof typeof limits;

export function limitExceeded(limit: LimitName): Refusal {
  const max = limits[limit];
  return new Refusal('LIMIT_EXCEEDED', `Over the limit ${limit} of ${max}.`, { limit, max });
}

export function checkLimit(limit: LimitName, amount: number): void {
  if (amount > limits[limit]) throw limitExceeded(limit);
}
