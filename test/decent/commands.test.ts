import { execFile } from 'node:child_process';
import { tmpdir } from 'node:os';
import { resolve } from 'node:path';
import { describe, expect, it } from 'vitest';
import { setAdmin } from '../../src/community/operator.js';
import { useServer } from '../support/server.js';
import { ok, outcome, received, signedInSocket } from './helpers.js';

const server = useServer();

function tutti(commandLine: string, input = '') {
  const args = [resolve('dist/cli/main.js'), ...commandLine.split(' ')];
  const options = { cwd: tmpdir(), env: { DATABASE_URL: server.databaseUrl } };
  return new Promise<{ status: unknown; out: string; err: string }>((done) => {
    const child = execFile(process.execPath, args, options, (error, out, err) =>
      done({ status: error?.code ?? 0, out, err }),
    );
    child.stdin!.end(input);
  });
}

/** Of a new user each time: one who reconnects at once may never be announced as offline. */
async function openWatcher() {
  const user = await server.user();
  await setAdmin(server.services, user.username, true);
  return signedInSocket(server, user);
}

const printed = (out: unknown) => ({ status: 0, out, err: '' });
const refused = (err: unknown) => ({ status: 1, out: '', err });

describe('while the server runs, the command', { timeout: 90_000 }, () => {
  it('sets and prints properties', async () => {
    await tutti('set requireAuthorization on');
    expect((await ok(server.anonymous, 'GET /properties')).properties).toEqual({
      useAuthorization: true,
      useSecure: false,
    });
    expect(await Promise.all([tutti('get requireAuthorization'), tutti('list')])).toEqual([
      printed('on\n'),
      printed('requireAuthorization on\nhttps off\n'),
    ]);
  });

  it('makes and unmakes an admin, and open sockets see it', async () => {
    const [user, socket] = [await server.user('ann'), await openWatcher()];
    const as = (permissionLevel: string) => ({
      user: { id: user.id, permissionLevel, authorized: true },
    });
    expect(await tutti('make-admin ann')).toEqual(printed('ann is now an admin.\n'));
    expect(await socket.events.take(2)).toMatchObject([
      { evt: 'user/new', data: as('admin') },
      { evt: 'user/update', data: as('admin') },
    ]);
    expect(await tutti('unmake-admin ann')).toEqual(printed('ann is now a member.\n'));
    expect(await socket.events.next()).toMatchObject({ evt: 'user/update', data: as('member') });
  });

  it('creates a user with a generated password, and resets it from standard input', async () => {
    const watcher = await openWatcher();
    const { out } = await tutti('create-user bob --authorized');
    const bob = await server.anonymous.login('bob', /^Password: (.{20})$/m.exec(out)![1]);
    expect(await received(server, watcher)).toMatchObject([
      [{ evt: 'user/new', data: { user: { id: bob.id, permissionLevel: 'member' } } }],
    ]);

    await signedInSocket(server, bob);
    const reset = await tutti('reset-password bob --password-stdin', ' two words \n');
    expect(reset).toEqual(printed('bob has a new password, and is logged out everywhere.\n'));
    await watcher.sees('user/offline', bob);
    expect(await outcome(bob, 'GET /sessions')).toBe('401 INVALID_SESSION_ID');
    expect((await server.anonymous.login('bob', ' two words ')).id).toBe(bob.id);
  });

  it('names what is wrong, and fails', async () => {
    const results = await Promise.all([
      tutti('create-user cat --password short'),
      tutti('set https maybe'),
    ]);
    expect(results).toEqual([
      refused('The password must have at least 6 characters.\n'),
      refused(expect.stringContaining('Allowed choices are on, off.')),
    ]);
    const promotion = setAdmin(server.services, 'cat', true);
    await expect(promotion).rejects.toThrow('There is no user named "cat".');
  });

  it('explains the properties', async () => {
    expect(await tutti('set --help')).toEqual(printed(expect.stringMatching(/https +tell Decent/)));
  });
});
