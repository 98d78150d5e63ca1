import { once } from 'node:events';
import { onTestFinished } from 'vitest';
import WebSocket from 'ws';
import type { Client } from '../support/client.js';
import { Inbox } from '../support/inbox.js';

/** A WebSocket that is closed after the test. Its inbox ends with the close code and reason. */
export function openSocket(url: string, protocol?: string, options?: WebSocket.ClientOptions) {
  const socket = new WebSocket(url.replace('http', 'ws'), protocol, options);
  onTestFinished(() => socket.terminate());
  const inbox = new Inbox();
  socket.on('message', (data) => inbox.push(JSON.parse(String(data))));
  socket.on('close', (code, reason) => inbox.end({ code, reason: String(reason) }));
  socket.on('error', () => undefined);
  return { socket, inbox, send: (message: unknown) => socket.send(JSON.stringify(message)) };
}

/** Speaks the graphql-ws protocol by hand, for what its client would not do. */
export async function graphqlSocket(client: Client, options?: WebSocket.ClientOptions) {
  const { socket, inbox, send } = openSocket(
    `${client.url}/graphql`,
    'graphql-transport-ws',
    options,
  );
  await once(socket, 'open');
  send({ type: 'connection_init', payload: { authorization: client.authorization } });
  await inbox.next();
  let runs = 0;

  function start(id: string, query: string, variables?: object) {
    send({ type: 'subscribe', id, payload: { query, variables } });
  }

  /** The answer to a query or mutation, in the shape that HTTP gives it. */
  async function graphql(query: string, variables?: object) {
    const id = `run ${++runs}`;
    start(id, query, variables);
    const messages = await inbox.until((message) => message.id === id && message.type !== 'next');
    const { type, payload } = messages.find((message) => message.id === id);
    return type === 'error' ? { errors: payload } : payload;
  }
  return { socket, inbox, send, start, graphql };
}
