import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';
import { Client } from '../support/client.js';
import { Inbox } from '../support/inbox.js';
import { PASSWORD } from '../support/server.js';

const MAIN = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));

type Environment = Record<string, string>;

/** Settings for a server that is quick to fill. */
export const QUICK = {
  TUTTI_ADMIN_PASSWORD: PASSWORD,
  TUTTI_BCRYPT_COST: '4',
  TUTTI_RATE_LIMIT: 'off',
};

/** Node in a process of its own, which sees none of this process's settings. */
export function launch(args: string[], cwd: string, env: Environment = {}) {
  const child = spawn(process.execPath, args, { cwd, env: { PATH: process.env.PATH, ...env } });
  const lines = new Inbox<string>();
  let stderr = '';
  createInterface(child.stdout).on('line', (line) => lines.push(line));
  child.stderr.on('data', (chunk) => (stderr += chunk));
  const exited = once(child, 'close').then(([code]) => {
    lines.end(stderr);
    return { code, stdout: lines.all.join('\n'), stderr };
  });
  function stop(signal: NodeJS.Signals = 'SIGTERM') {
    child.kill(signal);
    return exited;
  }
  return { lines, exited, stop };
}

/** Runs the built `tutti` command to its end. */
export function tutti(args: string[], cwd: string, env?: Environment) {
  const { exited, stop } = launch([MAIN, ...args], cwd, env);
  onTestFinished(async () => void (await stop()));
  return exited;
}

/** Starts `tutti serve` on a free port. The caller stops it. */
export async function startServing(cwd: string, env?: Environment) {
  const { lines, exited, stop } = launch([MAIN, 'serve'], cwd, { PORT: '0', ...env });
  const url = /http:\S+/.exec(await lines.next())![0];
  return { url, anonymous: new Client(url), lines, exited, stop };
}

export type Serving = Awaited<ReturnType<typeof startServing>>;

/** Runs `tutti serve` until the end of the test. */
export async function serve(cwd: string, env?: Environment) {
  const server = await startServing(cwd, env);
  onTestFinished(async () => {
    await server.anonymous.closeSockets();
    await server.stop();
  });
  return server;
}

export async function newUser(anonymous: Client, username: string) {
  await anonymous.mutate('register', { username, password: PASSWORD });
  return anonymous.login(username, PASSWORD);
}

export async function newChannel(admin: Client, name: string): Promise<string> {
  const { server } = await admin.data('{ server { homeGuild { id } } }');
  const input = { guildId: server.homeGuild.id, name };
  return (await admin.mutate('createChannel', input, 'channel { id }')).channel.id;
}
