import { once } from 'node:events';
import { request } from 'node:http';
import { json } from 'node:stream/consumers';
import { buildClientSchema, getIntrospectionQuery } from 'graphql';
import { describe, expect, test, vi } from 'vitest';
import { limits } from '../../src/lib/limits.js';
import { PNG } from '../ops/samples.js';
import { useServer } from '../support/server.js';
import { graphqlSocket } from './sockets.js';

const server = useServer();

const WATCH = 'subscription { viewerEvents { cursor } }';

function times(count: number, text: (index: number) => string) {
  return Array.from({ length: count }, (_, index) => text(index)).join(' ');
}

function exceeded(limit: keyof typeof limits) {
  const extensions = { code: 'LIMIT_EXCEEDED', limit, max: limits[limit] };
  return { message: expect.stringContaining(limit), extensions };
}

function nested(depth: number) {
  return `{ __type(name: "User") { ${'ofType { '.repeat(depth - 2)} name ${'}'.repeat(depth)}`;
}

describe.each([
  ['HTTP', () => server.admin],
  ['a WebSocket', () => graphqlSocket(server.admin)],
])('over %s', (_, connect) => {
  test.each([
    ['queryLength', (length: number) => '{ __typename }'.padEnd(length)],
    ['queryDepth', nested],
    ['queryAliases', (count: number) => `{ ${times(count, (n) => `a${n}: __typename`)} }`],
    ['queryRepeats', (count: number) => `{ ${times(count, () => '__typename')} }`],
    [
      'queryTokens',
      (count: number) =>
        `mutation { logSwitch(input: { memberIds: [${times(count - 17, () => '1')}] }) { __typename } }`,
    ],
  ] as const)('%s is allowed, and one more is refused by name', async (limit, queryOf) => {
    const client = await connect();

    expect(await client.graphql(queryOf(limits[limit]))).toHaveProperty('data');
    expect(await client.graphql(queryOf(limits[limit] + 1))).toEqual({ errors: [exceeded(limit)] });
  });

  test('page sizes multiply into the cost, however they are given', async () => {
    const client = await connect();
    const pages = (size: string) =>
      `{ viewer { system { members(first: ${size}) { nodes { groups(first: 250) { nodes { id } } } } } } }`;
    const refusal = { errors: [exceeded('queryCost')] };

    expect(await client.graphql(pages('100'))).toHaveProperty('data');
    expect(await client.graphql(pages('1000'))).toEqual(refusal);
    expect(await client.graphql(`query ($n: Int) ${pages('$n')}`, { n: 1000 })).toEqual(refusal);
    expect(await client.graphql(`query ($n: Int = 1000) ${pages('$n')}`)).toEqual(refusal);
  });

  test('fragments that double at each step, and nesting without end, are refused unexpanded', async () => {
    const client = await connect();
    const doubling = times(60, (n) => `fragment F${n} on Query { ...F${n + 1} ...F${n + 1} }`);

    expect(await client.graphql(`{ ...F0 } ${doubling} fragment F60 on Query { cursor }`)).toEqual({
      errors: [exceeded('queryCost')],
    });
    for (const query of ['{a'.repeat(40_000), `{a(b:${'['.repeat(90_000)}`]) {
      expect((await client.graphql(query)).errors[0].extensions.code).toBe('LIMIT_EXCEEDED');
    }
  });

  test('a result that outgrows its estimate is stopped', async () => {
    const channelId = await server.channel();
    const text = 'x'.repeat(limits.messageLength);
    for (let sent = 0; sent < 6; sent++)
      await server.admin.mutate('sendMessage', { channelId, text });
    const client = await connect();

    const { errors } = await client.graphql(
      `{ channel(id: "${channelId}") { messages { nodes { ${times(50, (n) => `t${n}: text`)} } } } }`,
    );

    expect(errors[0]).toMatchObject(exceeded('resultSize'));
  });

  test("GraphiQL's introspection passes", async () => {
    const client = await connect();
    const query = getIntrospectionQuery({
      specifiedByUrl: true,
      directiveIsRepeatable: true,
      schemaDescription: true,
      inputValueDeprecation: true,
      oneOf: true,
    });

    const { data, errors } = await client.graphql(query);

    expect(errors).toBeUndefined();
    expect(buildClientSchema(data).getType('System')).toBeDefined();
  });

  test('a malformed or invalid query gets its code, and the next one runs', async () => {
    const client = await connect();
    const codeOf = async (query: string) => (await client.graphql(query)).errors[0].extensions.code;

    expect(await codeOf('{')).toBe('GRAPHQL_PARSE_FAILED');
    expect(await codeOf('{ nothing }')).toBe('GRAPHQL_VALIDATION_FAILED');
    expect(await client.graphql('{ __typename }')).toEqual({ data: { __typename: 'Query' } });
  });
});

describe('a body', () => {
  const padded = (bytes: number) => '{"query":"{ __typename }"}'.padEnd(bytes);

  /** Sends the start of a body and never the rest. */
  async function startSending(headers: object, start: string) {
    const sending = request(`${server.url}/graphql`, {
      method: 'POST',
      headers: { 'content-type': 'application/json', ...headers },
    });
    sending.write(start);
    const [response] = await once(sending, 'response');
    const answer = { status: response.statusCode, json: await json(response) };
    sending.destroy();
    return answer;
  }

  test('over the limit is refused before it has all arrived', async () => {
    const refusal = { status: 413, json: { errors: [exceeded('bodyBytes')] } };

    expect((await server.anonymous.http('POST', '/graphql', padded(limits.bodyBytes))).status).toBe(
      200,
    );
    expect(await startSending({ 'content-length': limits.bodyBytes + 1 }, '{')).toEqual(refusal);
    expect(await startSending({}, padded(limits.bodyBytes + 1))).toEqual(refusal);
  });

  test('from a user may be larger, but only by its strings', async () => {
    const { admin } = server;
    const withVariables = (variables: object) =>
      admin.http('POST', '/graphql', { query: '{ __typename }', variables });
    const headers = {
      authorization: admin.authorization,
      'content-length': limits.signedInBodyBytes + 1,
    };

    expect((await withVariables({ file: '{"a\\":[]}'.repeat(300_000) })).status).toBe(200);
    expect(await withVariables({ list: Array(400_000).fill({}) })).toMatchObject({
      status: 413,
      json: { errors: [exceeded('bodyBytes')] },
    });
    expect(await startSending(headers, '{')).toEqual({
      status: 413,
      json: { errors: [exceeded('signedInBodyBytes')] },
    });
  });

  test('with a byte-order mark is read', async () => {
    const { json } = await server.anonymous.http('POST', '/graphql', `\uFEFF${padded(0)}`);

    expect(json).toEqual({ data: { __typename: 'Query' } });
  });

  test('is read when its client also offers HTTP/2', async () => {
    const body = padded(0);
    const offer = { connection: 'Upgrade, HTTP2-Settings', upgrade: 'h2c', 'http2-settings': '' };

    expect(await startSending({ ...offer, 'content-length': body.length }, body)).toEqual({
      status: 200,
      json: { data: { __typename: 'Query' } },
    });
  });
});

test('an upload over the limit is refused by name', async () => {
  const image = Buffer.concat([PNG], limits.uploadBytes + 1);
  const input = { fileName: 'a.png', contentType: 'image/png', base64: image.toString('base64') };

  expect(await server.admin.refused('uploadImage', input)).toMatchObject({ limit: 'uploadBytes' });
});

describe('a socket', () => {
  test('that sends too large a frame is closed as "too big"', async () => {
    const { socket, inbox } = await graphqlSocket(server.anonymous);

    socket.send('{"type":"ping"}'.padEnd(limits.frameBytes));
    expect(await inbox.next()).toEqual({ type: 'pong' });
    socket.send('{"type":"ping"}'.padEnd(limits.frameBytes + 1));

    expect(await inbox.ended).toMatchObject({ code: 1009 });
  });

  test('holds a limited number of subscriptions, and gets one back by ending one', async () => {
    const { start, send, inbox, graphql } = await graphqlSocket(server.anonymous);

    for (let id = 0; id <= limits.subscriptionsPerSocket; id++) start(String(id), WATCH);

    expect(await inbox.next()).toEqual({
      type: 'error',
      id: String(limits.subscriptionsPerSocket),
      payload: [exceeded('subscriptionsPerSocket')],
    });
    send({ type: 'complete', id: '0' });
    expect(await graphql('{ __typename }')).toHaveProperty('data');
  });

  test('leaves no subscription behind, even one whose id it reused at once', async () => {
    const { start, send, socket, graphql } = await graphqlSocket(server.anonymous);
    await vi.waitUntil(() => server.graph.hub.size === 0, 10_000);

    for (let round = 0; round < 20; round++) {
      send({ type: 'complete', id: 'same' });
      start('same', WATCH);
    }
    start('other', WATCH);
    await graphql('{ cursor }');
    expect(server.graph.hub.size).toBeLessThanOrEqual(2);
    socket.close();

    await vi.waitUntil(() => server.graph.hub.size === 0, 10_000);
  });

  test('gets a pong for a ping', async () => {
    const { socket } = await graphqlSocket(server.anonymous);

    socket.ping('hello');

    expect(String(await once(socket, 'pong'))).toBe('hello');
  });

  test.each(['nonsense', '[]', '{"type":"next","id":"1","payload":{}}', '{"type":"subscribe"}'])(
    'that sends %s is closed as a bad request',
    async (message) => {
      const { socket, inbox } = await graphqlSocket(server.anonymous);

      socket.send(message);

      expect(await inbox.ended).toMatchObject({ code: 4400 });
    },
  );
});
