import { Argument, type Command } from 'commander';
import { keysOf } from '../lib/collections.js';
import { withRuntime } from './with-runtime.js';

/** Decent's names for the properties, and the columns that hold them. */
const COLUMNS = { requireAuthorization: 'requireAuthorization', https: 'useSecure' } as const;

const PROPERTY_HELP = `
Properties, both off at first:
  requireAuthorization  let in only the users whom an admin has authorized
  https                 tell Decent clients to use TLS; the server itself does none`;

type Property = keyof typeof COLUMNS;
type Value = 'on' | 'off';

async function readProperties(): Promise<(property: Property) => Value> {
  const { loadServer } = await import('../graph/server-record.js');
  const server = await withRuntime(async ({ services }) => loadServer(services.store));
  return (property) => (server[COLUMNS[property]] ? 'on' : 'off');
}

async function runSet(property: Property, value: Value): Promise<void> {
  const { setProperty } = await import('../community/operator.js');
  await withRuntime(({ services }) => setProperty(services, COLUMNS[property], value === 'on'));
  console.log(`${property} is now ${value}.`);
}

async function runGet(property: Property): Promise<void> {
  const valueOf = await readProperties();
  console.log(valueOf(property));
}

async function runList(): Promise<void> {
  const valueOf = await readProperties();
  for (const property of keysOf(COLUMNS)) console.log(`${property} ${valueOf(property)}`);
}

export function addPropertyCommands(program: Command): void {
  function propertyCommand(name: string, description: string): Command {
    return program.command(name).description(description).addHelpText('after', PROPERTY_HELP);
  }
  const property = new Argument('<property>', 'its name').choices(keysOf(COLUMNS));

  propertyCommand('set', 'change a server property, with effect at once')
    .addArgument(property)
    .addArgument(new Argument('<value>', 'its new value').choices(['on', 'off']))
    .action(runSet);
  propertyCommand('get', 'print a server property').addArgument(property).action(runGet);
  propertyCommand('list', 'print all server properties').action(runList);
}
