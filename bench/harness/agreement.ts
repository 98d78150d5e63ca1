import { deepStrictEqual } from 'node:assert';
import { eachLimited } from '../load/each-limited.js';
import { send, type Call } from '../load/call.js';
import type { ServerProcess } from './server-process.js';

/** Fails unless both servers give each call the expected status and the same body. */
export async function checkAgreement(
  tutti: ServerProcess,
  baseline: ServerProcess,
  calls: readonly Call[],
): Promise<void> {
  if (calls.length === 0) throw new Error('There is nothing to compare.');
  await eachLimited(8, calls, async (call) => {
    const [ours, theirs] = await Promise.all([send(tutti.port, call), send(baseline.port, call)]);
    try {
      // Of a refusal only the status counts; the baselines word theirs differently.
      if (call.status < 400) deepStrictEqual(ours, theirs);
    } catch (cause) {
      const request = `${call.method} ${call.path}`;
      throw new Error(`${tutti.name} (+) and ${baseline.name} (-) disagree on ${request}`, {
        cause,
      });
    }
  });
}
