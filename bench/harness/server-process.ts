import { execFileSync, spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { createServer, type AddressInfo } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { get, LOOPBACK, send } from '../load/call.js';

const START_PATIENCE_MS = 60_000;
const STOP_PATIENCE_MS = 30_000;
const KEPT_OUTPUT = 4000;

export interface Launch {
  name: string;
  /** Node's arguments. */
  args: string[];
  env: Record<string, string>;
  /** A folder without a `.env` file. */
  cwd: string;
}

async function freePort(): Promise<number> {
  const probe = createServer().listen(0, LOOPBACK);
  await once(probe, 'listening');
  const { port } = probe.address() as AddressInfo;
  await once(probe.close(), 'close');
  return port;
}

/** A contestant, in a plain `node` process that inherits no settings from this one. */
export class ServerProcess {
  /** From the spawn to the first answer of /readyz. */
  startSeconds = 0;
  /** The end of what it has printed. */
  output = '';
  /** Spans of `process.hrtime`, in microseconds, during which it was measured. */
  readonly measuredSpans: [number, number][] = [];
  private readonly child: ChildProcess;
  private readonly exited: Promise<unknown>;

  private constructor(
    readonly name: string,
    readonly port: number,
    { args, env, cwd }: Launch,
  ) {
    this.child = spawn(process.execPath, args, {
      cwd,
      env: {
        PATH: process.env.PATH,
        NODE_ENV: 'production',
        HOST: LOOPBACK,
        PORT: String(port),
        ...env,
      },
      stdio: ['ignore', 'pipe', 'pipe'],
    });
    for (const stream of [this.child.stdout, this.child.stderr]) {
      stream?.on('data', (text: Buffer) => {
        this.output = (this.output + text.toString()).slice(-KEPT_OUTPUT);
      });
    }
    const kill = (): void => void this.child.kill('SIGKILL');
    process.once('exit', kill);
    this.exited = once(this.child, 'close').finally(() => process.off('exit', kill));
  }

  static async start(launch: Launch): Promise<ServerProcess> {
    const port = await freePort();
    const since = performance.now();
    const server = new ServerProcess(launch.name, port, launch);
    while (!(await server.isReady())) {
      if (!server.isRunning() || performance.now() - since > START_PATIENCE_MS) {
        await server.stop();
        throw new Error(`${launch.name} did not start:\n${server.output}`);
      }
      await sleep(25);
    }
    server.startSeconds = (performance.now() - since) / 1000;
    return server;
  }

  /** Marks `work` as part of a measurement, which is all that a profile counts. */
  async measure<T>(work: () => Promise<T>): Promise<T> {
    const micros = (): number => Number(process.hrtime.bigint() / 1000n);
    const from = micros();
    const result = await work();
    this.measuredSpans.push([from, micros()]);
    return result;
  }

  residentMegabytes(): number {
    const kibibytes = execFileSync('ps', ['-o', 'rss=', '-p', String(this.child.pid)]);
    return (Number(kibibytes.toString()) * 1024) / 1e6;
  }

  /** The processor time used so far; NaN where there is no /proc. */
  cpuSeconds(): number {
    const file = `/proc/${String(this.child.pid)}/stat`;
    if (!existsSync(file)) return NaN;
    const fields = readFileSync(file, 'utf8')
      .replace(/^.*\) /, '')
      .split(' ');
    const [userTicks, systemTicks] = [fields[11], fields[12]];
    return (Number(userTicks) + Number(systemTicks)) / 100;
  }

  async stop(): Promise<void> {
    this.child.kill('SIGTERM');
    const timer = setTimeout(() => this.child.kill('SIGKILL'), STOP_PATIENCE_MS);
    await this.exited;
    clearTimeout(timer);
  }

  private isRunning(): boolean {
    return this.child.exitCode === null && this.child.signalCode === null;
  }

  private isReady(): Promise<boolean> {
    return send(this.port, get('/readyz', {})).then(
      () => true,
      () => false,
    );
  }
}
