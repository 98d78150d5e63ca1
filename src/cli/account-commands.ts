import { randomBytes } from 'node:crypto';
import { text } from 'node:stream/consumers';
import { Option, type Command } from 'commander';
import { Refusal } from '../graph/errors.js';
import { OperatorError } from '../lib/operator-error.js';
import { withRuntime } from './with-runtime.js';

interface PasswordOptions {
  password?: string;
  passwordStdin?: boolean;
}

/** Gives `use` the password that the options name, or a new one, which is printed on success. */
async function withPassword(
  options: PasswordOptions,
  use: (password: string) => Promise<unknown>,
): Promise<void> {
  const given = options.passwordStdin
    ? (await text(process.stdin)).replace(/\r?\n$/, '')
    : options.password;
  const password = given ?? randomBytes(15).toString('base64url');
  try {
    await use(password);
  } catch (error) {
    if (!(error instanceof Refusal) || error.code !== 'BAD_USER_INPUT') throw error;
    throw new OperatorError(`The ${error.message.replace(/^input\./, '')}`);
  }
  if (given === undefined) console.log(`Password: ${password}`);
}

function runCreateUser(
  username: string,
  options: PasswordOptions & { admin: boolean; authorized: boolean },
): Promise<void> {
  const standing = { isAdmin: options.admin, authorized: options.admin || options.authorized };
  return withPassword(options, async (password) => {
    const { createUser } = await import('../community/registration.js');
    const { id } = await withRuntime(({ services }) =>
      createUser(services, { username, password }, standing),
    );
    console.log(`Created ${username}, with the id ${id}.`);
  });
}

function runResetPassword(username: string, options: PasswordOptions): Promise<void> {
  return withPassword(options, async (password) => {
    const { resetPassword } = await import('../community/operator.js');
    await withRuntime(({ services }) => resetPassword(services, username, password));
    console.log(`${username} has a new password, and is logged out everywhere.`);
  });
}

async function runSetAdmin(username: string, isAdmin: boolean): Promise<void> {
  const { setAdmin } = await import('../community/operator.js');
  await withRuntime(({ services }) => setAdmin(services, username, isAdmin));
  console.log(`${username} is now ${isAdmin ? 'an admin' : 'a member'}.`);
}

function takingPassword(command: Command): Command {
  return command
    .option('--password <password>', 'the password; other users of this machine can see it')
    .addOption(
      new Option('--password-stdin', 'read the password from standard input').conflicts('password'),
    )
    .addHelpText('after', '\nWithout a password option, one is generated and printed.');
}

export function addAccountCommands(program: Command): void {
  function userCommand(name: string, description: string): Command {
    return program.command(name).description(description).argument('<username>', 'case matters');
  }

  takingPassword(userCommand('create-user', 'create an account, even if registration is closed'))
    .option('--admin', 'make it an admin, and authorized', false)
    .option('--authorized', 'let it in while requireAuthorization is on', false)
    .action(runCreateUser);
  takingPassword(
    userCommand('reset-password', "set a user's password, and end their sessions and API token"),
  ).action(runResetPassword);
  userCommand('make-admin', 'make a user a server admin, and authorized').action(
    (username: string) => runSetAdmin(username, true),
  );
  userCommand('unmake-admin', 'make an admin a member again, still authorized').action(
    (username: string) => runSetAdmin(username, false),
  );
}
