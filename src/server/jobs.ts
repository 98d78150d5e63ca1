import { setTimeout as sleep } from 'node:timers/promises';
import { saveApiTokenUsage } from '../accounts/api-token-usage.js';
import { trackPresence } from '../accounts/presence.js';
import { expireSessions } from '../accounts/sessions.js';
import { isOutage } from '../db/failures.js';
import type { Job, Services } from '../graph/context.js';
import { MINUTE_MS, SECOND_MS } from '../lib/time.js';
import { backUpGuilds } from '../moderation/backups/backups.js';
import { expireSanctions } from '../moderation/reports.js';
import type { Runtime } from './runtime.js';
import type { Settings } from './settings.js';

function logJobs({ doorbell }: Runtime, settings: Settings): Job[] {
  return [
    {
      name: 'follow the log',
      everyMs: SECOND_MS,
      async run({ log }) {
        await doorbell.listen(() => void log.catchUp().catch(() => undefined));
        await log.catchUp();
      },
    },
    {
      name: 'prune the log',
      everyMs: 10 * MINUTE_MS,
      run: ({ log }) => log.prune(settings.eventRetentionHours),
    },
  ];
}

async function repeat(job: Job, services: Services, signal: AbortSignal): Promise<void> {
  let isFailing = false;
  function report(error: unknown): void {
    const level = isOutage(error) ? 'warn' : 'error';
    if (!isFailing)
      services.logger[level]({ err: error, job: job.name }, 'a job failed, and will be retried');
    isFailing = true;
  }
  while (!signal.aborted) {
    await job.run(services).then(() => (isFailing = false), report);
    await sleep(job.everyMs, undefined, { signal }).catch(() => undefined);
  }
  await job.finish?.(services).catch(report);
}

/** Returns a function that stops the jobs and waits for those that are running. */
export function startJobs(runtime: Runtime, settings: Settings): () => Promise<void> {
  const jobs = [
    ...logJobs(runtime, settings),
    trackPresence,
    expireSessions,
    expireSanctions,
    saveApiTokenUsage,
    backUpGuilds,
  ];
  const stop = new AbortController();
  const running = jobs.map((job) => repeat(job, runtime.services, stop.signal));
  return async () => {
    stop.abort();
    await Promise.all(running);
  };
}
