import { mkdirSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { topFunctions } from './profile.js';
import { codeBlock } from './report.js';
import { ServerProcess, type Launch } from './server-process.js';

export const ROOT = join(import.meta.dirname, '../..');

const BASELINES = {
  express: 'Express + Prisma',
  yoga: 'Yoga + Pothos Prisma',
  broadcast: 'bare ws',
};

export type BaselineName = keyof typeof BASELINES;

interface Running {
  server: ServerProcess;
  profileFile?: string;
}

/** Starts Tutti and the baselines, and stops them all when a case ends. */
export class Contestants {
  private readonly running: Running[] = [];
  private profiles = 0;

  constructor(
    private readonly folder: string,
    private readonly profiling: boolean,
  ) {}

  /** Compiled ahead, as Tutti is, so that no loader runs in their processes. */
  async compileBaselines(): Promise<void> {
    const outdir = join(this.folder, 'baselines');
    rmSync(outdir, { recursive: true, force: true });
    mkdirSync(outdir, { recursive: true });
    symlinkSync(join(ROOT, 'node_modules'), join(outdir, 'node_modules'));
    await build({
      entryPoints: Object.keys(BASELINES).map((name) => join(ROOT, `bench/baselines/${name}.ts`)),
      outdir,
      outExtension: { '.js': '.mjs' },
      bundle: true,
      packages: 'external',
      platform: 'node',
      format: 'esm',
    });
  }

  baseline(name: BaselineName, env: Launch['env'] = {}): Promise<ServerProcess> {
    return this.start(BASELINES[name], [join(this.folder, `baselines/${name}.mjs`)], env);
  }

  tutti(env: Launch['env'], name = 'Tutti'): Promise<ServerProcess> {
    const serve = [join(ROOT, 'dist/cli/main.js'), 'serve'];
    const settings = { TUTTI_RATE_LIMIT: 'off', ...env };
    if (!this.profiling) return this.start(name, serve, settings);
    const profile = `tutti-${++this.profiles}.cpuprofile`;
    const args = ['--cpu-prof', `--cpu-prof-name=${profile}`, ...serve];
    return this.start(name, args, settings, join(this.folder, profile));
  }

  /** What the servers of this case last printed. */
  outputs(): string {
    return this.running.map(({ server }) => `${server.name} printed:\n${server.output}`).join('\n');
  }

  async stopAll(): Promise<void> {
    await Promise.all(this.running.map(({ server }) => server.stop()));
  }

  /** Stops every server, and returns the profile of each that was measured under the profiler. */
  async finishCase(): Promise<string[]> {
    await this.stopAll();
    return this.running.splice(0).flatMap(({ server, profileFile }) => {
      if (!profileFile || server.measuredSpans.length === 0) return [];
      const functions = topFunctions(profileFile, server.measuredSpans);
      return codeBlock(`${server.name}, self time (${profileFile})`, functions);
    });
  }

  private async start(
    name: string,
    args: string[],
    env: Launch['env'],
    profileFile?: string,
  ): Promise<ServerProcess> {
    const server = await ServerProcess.start({ name, args, env, cwd: this.folder });
    this.running.push({ server, profileFile });
    return server;
  }
}
