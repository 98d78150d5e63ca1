import { GraphQLError, OperationTypeNode, type ExecutionArgs, type ExecutionResult } from 'graphql';
import { makeServer, type Context as SocketContext, type SubscribePayload } from 'graphql-ws';
import type { Context } from '../graph/context.js';
import type { Refusal } from '../graph/errors.js';
import type { Operation, Variables } from '../graph/execution/operation.js';
import { errorsOf } from '../graph/execution/results.js';
import type { Graph } from '../graph/graph.js';
import { checkLimit } from '../graph/limit-errors.js';
import { parseAuthorization, type Credential } from '../graph/viewer.js';
import { CloseCode, type Connection } from '../lib/connection.js';

interface Peer {
  connection: Connection;
  /** How to stop each subscription. graphql-ws loses track of one whose id is reused early. */
  stops: Map<string, () => void>;
}

type Client = SocketContext<Record<string, unknown> | undefined, Peer>;

const CLOSING = Buffer.from('}');

function credentialOf({ connectionParams }: Client): Credential | null {
  const value = connectionParams?.authorization ?? connectionParams?.Authorization;
  if (value === undefined || value === null) return null;
  // A value of another type is a wrong credential, not a missing one.
  return parseAuthorization(typeof value === 'string' ? value : '?');
}

/**
 * Events go straight to the socket, serialized once for all who see the same. graphql-ws gets an
 * iterator that yields nothing, through which it still learns of the end and can cancel.
 */
async function subscribe(
  graph: Graph,
  { connection, stops }: Peer,
  id: string,
  [context, operation, variables]: [Context, Operation, Variables],
): Promise<AsyncIterableIterator<never>> {
  const envelope = {
    opening: Buffer.from(`{"id":${JSON.stringify(id)},"type":"next","payload":`),
    closing: CLOSING,
  };
  let end: (refusal?: Refusal) => void = () => undefined;
  const ended = new Promise<Refusal | undefined>((resolve) => (end = resolve));
  const subscription = await graph.hub.subscribe(context, operation, {
    variables,
    format: JSON.stringify,
    sink: {
      send: (payload) => connection.send(payload, envelope),
      congestion: () => connection.congestion(),
      fail(refusal) {
        end(refusal);
        // After the error message is queued.
        if (refusal.code === 'SLOW_CONSUMER') {
          setImmediate(() => connection.close(CloseCode.TryAgainLater, refusal.code));
        }
      },
    },
  });
  function stop(): void {
    subscription.close();
    end();
  }
  stops.get(id)?.();
  stops.set(id, stop);
  void ended.then(() => stops.get(id) === stop && stops.delete(id));

  const done = { done: true, value: undefined } as const;
  const iterator: AsyncIterableIterator<never> = {
    [Symbol.asyncIterator]: () => iterator,
    async next() {
      const refusal = await ended;
      if (refusal) throw refusal;
      return done;
    },
    return() {
      stop();
      return Promise.resolve(done);
    },
  };
  return iterator;
}

/** Does all the work, and leaves its outcome in `rootValue` for graphql-ws to pick up. */
async function start(
  graph: Graph,
  client: Client,
  id: string,
  payload: SubscribePayload,
): Promise<ExecutionArgs> {
  const { connection, stops } = client.extra;
  const running = Math.max(Object.keys(client.subscriptions).length, stops.size);
  checkLimit('subscriptionsPerSocket', running);
  await graph.services.rateLimiter.consume('request', connection.address);
  const operation = graph.prepare(payload.query, payload.operationName);
  const context = await graph.visit(credentialOf(client), connection.address);
  const variables = payload.variables ?? {};
  const rootValue =
    operation.type === OperationTypeNode.SUBSCRIPTION
      ? await subscribe(graph, client.extra, id, [context, operation, variables])
      : await graph.execute(context, operation, variables);
  return {
    schema: graph.schema,
    document: operation.document,
    operationName: payload.operationName,
    rootValue,
  };
}

export function graphqlOverSocket(graph: Graph): (connection: Connection) => void {
  const { logger } = graph.services;
  const server = makeServer<Record<string, unknown> | undefined, Peer>({
    connectionInitWaitTimeout: 10_000,
    onSubscribe: (client, id, payload) =>
      start(graph, client, id, payload).catch((error: unknown) => [
        new GraphQLError('Refused.', { originalError: error as Error }),
      ]),
    execute: ({ rootValue }) => rootValue as ExecutionResult,
    subscribe: ({ rootValue }) => rootValue as AsyncIterableIterator<never>,
    // Results are already plain and masked.
    onNext: (_client, _id, _payload, _args, result) => result,
    onError: (_client, _id, _payload, errors) =>
      errors.flatMap((error) => errorsOf(error.originalError ?? error, logger)),
  });

  return (connection) => {
    const { socket } = connection;
    const stops: Peer['stops'] = new Map();
    const closed = server.opened(
      {
        protocol: socket.protocol,
        send: (text) => connection.send(text),
        close: (code, reason) => connection.close(code, reason),
        onMessage(handle) {
          socket.on('message', (data: Buffer) => {
            handle(data.toString()).catch((error: unknown) => {
              // graphql-ws throws for a message that only servers may send, and for overlong ids.
              logger.debug({ err: error }, 'a socket broke the protocol');
              connection.close(4400, 'Invalid message received');
            });
          });
        },
      },
      { connection, stops },
    );
    socket.once('close', (code, reason) => {
      void closed(code, String(reason));
      for (const stop of stops.values()) stop();
    });
  };
}
