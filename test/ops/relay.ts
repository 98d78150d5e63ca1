import { once } from 'node:events';
import { connect, createServer, type AddressInfo, type Socket } from 'node:net';

/** A way to the suite's PostgreSQL that a test can break. */
export async function startRelay(databaseUrl: string) {
  const url = new URL(databaseUrl);
  const target = `${url.searchParams.get('host')}/.s.PGSQL.${url.port}`;
  const sockets = new Set<Socket>();
  let state: 'open' | 'refusing' | 'silent' = 'open';

  function forward(from: Socket, to: Socket) {
    sockets.add(from);
    from.on('data', (chunk) => state === 'open' && to.write(chunk));
    from.on('error', () => undefined);
    from.on('close', () => {
      sockets.delete(from);
      to.destroy();
    });
  }
  const server = createServer({ noDelay: true }, (client) => {
    if (state === 'refusing') return void client.destroy();
    const database = connect(target);
    forward(client, database);
    forward(database, client);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  url.searchParams.set('host', '127.0.0.1');
  url.port = String((server.address() as AddressInfo).port);

  function become(next: typeof state) {
    // A connection that has lost bytes cannot go on.
    if (next !== 'silent') for (const socket of sockets) socket.destroy();
    state = next;
  }
  return { databaseUrl: url.href, become, close: () => void server.close() };
}
