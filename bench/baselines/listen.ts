import type { Server } from 'node:http';

export function listen(server: Server): void {
  server.listen(Number(process.env.PORT), process.env.HOST);
}
