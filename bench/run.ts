import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import type { Bench, Case } from './cases/case.js';
import { CASES } from './cases/cases.js';
import { Cluster } from './data/cluster.js';
import { Contestants } from './harness/contestants.js';
import { effortOf, parseOptions } from './harness/options.js';
import { conditions, markdown, type Finding } from './harness/report.js';

const options = parseOptions(Object.keys(CASES));

/** A case that fails is reported and fails the run, but the other cases still run. */
async function runCase(bench: Bench, name: string, run: Case): Promise<Finding[]> {
  const since = performance.now();
  const findings = await run(bench).catch((error: unknown) => {
    console.error(error, `\n${bench.contestants.outputs()}`);
    process.exitCode = 1;
    return [`**The case "${name}" failed.**`];
  });
  const profiles = await bench.contestants.finishCase();
  console.error(`${name}: ${Math.round((performance.now() - since) / 1000)} s`);
  return [...findings, ...profiles.map((profile) => `${name}: ${profile}`)];
}

async function runIn(folder: string): Promise<void> {
  const contestants = new Contestants(folder, options.profile ?? false);
  await contestants.compileBaselines();
  const cluster = await Cluster.open(join(folder, 'data'), contestants);
  try {
    const bench = { cluster, contestants, folder, effort: effortOf(options) };
    await cluster.seeded('full');
    const findings: Finding[] = [];
    for (const [name, run] of Object.entries(CASES)) {
      if (options.only && !options.only.includes(name)) continue;
      findings.push(...(await runCase(bench, name, run)));
    }
    console.log(`${markdown(findings)}\n\n${conditions(options, await cluster.describe())}`);
  } finally {
    await contestants.stopAll();
    await cluster.close();
  }
}

// Exiting in order lets the servers be killed and the temporary folder be removed.
for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => process.exit(1));

if (options.keep === undefined) {
  const folder = mkdtempSync(join(tmpdir(), 'tutti-bench-'));
  process.once('exit', () => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));
  await runIn(folder);
} else {
  mkdirSync(options.keep, { recursive: true });
  await runIn(resolve(options.keep));
}
