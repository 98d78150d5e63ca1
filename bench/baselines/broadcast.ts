// The ceiling for fan-out: the body of a POST goes to every socket as it is.
import { createServer } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { WebSocketServer } from 'ws';
import { listen } from './listen.js';

const server = createServer((request, response) => {
  void buffer(request).then((frame) => {
    if (request.method === 'POST') {
      for (const socket of sockets.clients) socket.send(frame, { binary: false });
    }
    response.end();
  });
});
const sockets = new WebSocketServer({ server });

listen(server);
