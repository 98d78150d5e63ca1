import {
  getNamedType,
  isLeafType,
  isObjectType,
  type GraphQLField,
  type GraphQLNamedType,
  type GraphQLObjectType,
} from 'graphql';
import { test } from 'vitest';
import { schema } from '../../src/schema.js';
import type { Client } from '../support/client.js';
import { casesFor, corrupted } from './hostile.js';
import { graphqlSocket } from './sockets.js';
import { validCall } from './valid-arguments.js';
import { useWorld, type Outcome } from './world.js';

const { world, expectWithstood } = useWorld();

const targets = Object.values(schema.getTypeMap())
  .filter(isObjectType)
  .filter(({ name }) => !name.startsWith('__'))
  .flatMap((type) =>
    Object.values(type.getFields())
      .filter(({ args }) => args.length > 0)
      .map((field) => [`${type.name}.${field.name}`, type, field] as const),
  );

/** Reads back what was stored, since a value may also be one that cannot be sent. */
function selectionOf(type: GraphQLNamedType, depth: number): string {
  if (isLeafType(type)) return '';
  const fields = Object.values(isObjectType(type) ? type.getFields() : {})
    .filter(({ args, type }) => args.length === 0 && (depth > 0 || isLeafType(getNamedType(type))))
    .map(({ name, type }) => `${name} ${selectionOf(getNamedType(type), depth - 1)}`);
  return `{ __typename ${fields.join(' ')} }`;
}

function operationFor(type: GraphQLObjectType, field: GraphQLField<unknown, unknown>) {
  const declared = field.args.map(({ name, type }) => `$${name}: ${type}`);
  const passed = field.args.map(({ name }) => `${name}: $${name}`);
  const call = `${field.name}(${passed}) ${selectionOf(getNamedType(field.type), 1)}`;
  const name = type.name.toLowerCase();
  if (!(name in world.ids)) return `${name} (${declared}) { ${call} }`;
  return `query (${declared}) { ${name}(id: "${world.ids[name as 'user']}") { ${call} } }`;
}

function outcomeOf(result: { errors?: { extensions?: { code: string } }[] }): Outcome {
  const codes = result.errors?.map(({ extensions }) => extensions?.code ?? 'none') ?? [];
  return {
    succeeded: codes.length === 0,
    isServerFault: codes.some((code) => code === 'INTERNAL_SERVER_ERROR' || code === 'UNAVAILABLE'),
    answer: JSON.stringify(result.errors),
  };
}

async function post(client: Client, payload: string) {
  const { status, json } = await client.http('POST', '/graphql', payload);
  const outcome = outcomeOf(json);
  return { ...outcome, isServerFault: outcome.isServerFault || status >= 500 };
}

/** A subscription that has started says nothing, so a query behind it marks the end. */
async function subscribe(client: Client, payload: string) {
  const { socket, inbox, graphql } = await graphqlSocket(client);
  socket.send(`{"type":"subscribe","id":"1","payload":${payload}}`);
  const closed = await graphql('{ cursor }').then(
    () => undefined,
    () => inbox.ended,
  );
  socket.terminate();
  if (closed) return { succeeded: false, isServerFault: closed.code !== 4400, answer: closed.code };
  return outcomeOf({ errors: inbox.all.find(({ type }) => type === 'error')?.payload });
}

test.each(targets)('%s withstands hostile arguments', async (target, type, field) => {
  const { client, variables } = validCall(field, world);
  const query = JSON.stringify(operationFor(type, field));
  // A user's viewerEvents would bring them online, which is a change.
  const subscriber = field.name === 'viewerEvents' ? client.with(undefined) : client;
  function send(json: string) {
    const payload = `{"query":${query},"variables":${json}}`;
    return type.name === 'Subscription' ? subscribe(subscriber, payload) : post(client, payload);
  }

  await expectWithstood(
    () => send(JSON.stringify(variables)),
    casesFor(target, corrupted(variables, Object.values(world.ids))).map(({ label, json }) => ({
      label,
      send: () => send(json),
    })),
  );
});
