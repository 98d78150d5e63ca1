import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readdirSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { createInterface } from 'node:readline';
import { text } from 'node:stream/consumers';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { processesIn } from '../ops/processes.js';
import { Client } from '../support/client.js';
import { Inbox } from '../support/inbox.js';

const started: { child: ChildProcess; exited: Promise<unknown>; folder: string }[] = [];

/** One folder is its working directory, its TMPDIR and the parent of a DATA_DIR it must not use. */
function startDemo(env: Record<string, string> = {}) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'tutti-test-')));
  const child = spawn(process.execPath, [resolve('dist/cli/main.js'), 'demo'], {
    cwd: folder,
    env: {
      PATH: process.env.PATH,
      TMPDIR: folder,
      DATA_DIR: join(folder, 'real-data'),
      DATABASE_URL: `postgres://localhost/real?host=${folder}`,
      ...env,
    },
  });
  const lines = new Inbox<string>();
  const errors = text(child.stderr);
  createInterface(child.stdout)
    .on('line', (line) => lines.push(line))
    .on('close', () => void errors.then((message) => lines.end(message)));
  const demo = { child, folder, lines, errors, exited: once(child, 'exit') };
  started.push(demo);
  return demo;
}

afterAll(async () => {
  for (const { child, exited, folder } of started) {
    child.kill();
    await exited;
    rmSync(folder, { recursive: true });
  }
});

describe('a running demo', () => {
  let demo: ReturnType<typeof startDemo>;
  let output: string;
  let visitor: Client;

  beforeAll(async () => {
    demo = startDemo();
    output = (await demo.lines.until((line) => line.includes('Ctrl-C'))).join('\n');
    visitor = new Client(/running at (\S+)/.exec(output)![1]);
  }, 120_000);

  const login = (username: string) => visitor.login(username, /password (\S+)/.exec(output)![1]);

  /** Sends what the printed curl command for this path would send. */
  async function tryPrinted(path: string) {
    const command = output
      .split('\n')
      .find((line) => /^ +curl /.test(line) && line.includes(path))!;
    const [, name, value] = /-H '([\w-]+): ([^']+)'/.exec(command) ?? [];
    const body = /-d '([^']+)'/.exec(command)?.[1];
    const { status, json } = await visitor.http(
      body ? 'POST' : 'GET',
      command.split(visitor.url)[1],
      body,
      name ? { [name.toLowerCase()]: value } : {},
    );
    expect(status).toBe(200);
    return json;
  }

  test('lets every printed account log in', async () => {
    const usernames = /^Accounts.*\n((?: .*\n)+)/m.exec(output)![1].match(/(?<=^ +)\w+/gm)!;
    expect(usernames).toEqual(['admin', 'lantern', 'orchard', 'toolbox', 'thistle', 'bindweed']);
    for (const username of usernames) expect((await login(username)).token).not.toBe('');
  });

  test('prints a working command for each API', async () => {
    expect((await tryPrinted('/v2/')).members).toMatchObject([{ name: 'Apple' }, { name: 'Pear' }]);
    const { messages } = await tryPrinted('/api/channels/');
    expect(messages.slice(-3).map((message: any) => message.authorUsername)).toEqual([
      'Apple | Orchard',
      'Mallet | Toolbox',
      'Pear | Orchard',
    ]);
    const reports = await tryPrinted('/api/guilds/');
    expect(reports.data.map((report: any) => report.type_name)).toEqual(['BAN', 'MUTE', 'WARN']);
    expect((await tryPrinted('/graphql')).data.users.nodes).toContainEqual({
      username: 'toolbox',
      system: { name: 'Toolbox', fronters: [{ name: 'Mallet' }] },
    });
  });

  test('shows the private channel to the moderator and not to a member', async () => {
    async function channelsOf(username: string) {
      const query = '{ server { homeGuild { channels { name } } } }';
      const { server } = await (await login(username)).data(query);
      return server.homeGuild.channels.map(({ name }: any) => name);
    }
    expect(await channelsOf('lantern')).toEqual(['general', 'garden', 'staff']);
    expect(await channelsOf('orchard')).toEqual(['general', 'garden']);
  });

  test('keeps to a temporary folder, and leaves no file or process after Ctrl-C', async () => {
    expect(readdirSync(demo.folder)).toEqual([expect.stringMatching(/^tutti-demo-/)]);
    demo.child.kill('SIGINT');
    expect(await demo.exited).toEqual([0, null]);
    expect(await demo.errors).toBe('');
    expect(readdirSync(demo.folder)).toEqual([]);
    expect(processesIn(demo.folder)).toEqual([]);
  });
});

test('a demo with a bad PORT says so and leaves nothing', async () => {
  const demo = startDemo({ PORT: '70000' });
  expect(await demo.exited).toEqual([1, null]);
  expect(await demo.errors).toContain('PORT must be a whole number');
  expect(readdirSync(demo.folder)).toEqual([]);
});
