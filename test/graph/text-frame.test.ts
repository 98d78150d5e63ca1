import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import WebSocket, { WebSocketServer } from 'ws';
import { Connection } from '../../src/lib/connection.js';
import { Inbox } from '../support/inbox.js';

test('a client reads frames of every header size, with and without an envelope', async () => {
  const texts = [0, 1, 123, 124, 125, 126, 65_533, 65_534, 65_535, 65_536, 300_000].flatMap(
    (bytes) => ['x'.repeat(bytes), 'é'.repeat(bytes >> 1)],
  );
  const envelope = { opening: Buffer.from('['), closing: Buffer.from(']') };
  const server = new WebSocketServer({ host: '127.0.0.1', port: 0 });
  server.on('connection', (socket, request) => {
    const connection = new Connection(socket, request.socket, '');
    for (const text of texts) {
      connection.send(text);
      connection.send(text, envelope);
    }
    socket.close();
  });
  await once(server, 'listening');
  onTestFinished(() => server.close());

  const inbox = new Inbox<string>();
  new WebSocket(`ws://127.0.0.1:${(server.address() as AddressInfo).port}`)
    .on('message', (data) => inbox.push(String(data)))
    .on('close', () => inbox.end());
  await inbox.ended;
  expect(inbox.all).toEqual(texts.flatMap((text) => [text, `[${text}]`]));
});
