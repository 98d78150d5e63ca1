import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { connect, createServer, type Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type pg from 'pg';

/** PostgreSQL's simple Query and extended Execute messages. */
const RUNS_A_STATEMENT = new Set(Buffer.from('QE'));

/** A relay before PostgreSQL's socket. It counts on the wire, so no statement can escape it. */
export class StatementCounter {
  statements = 0;
  readonly socketFolder = mkdtempSync(join(tmpdir(), 'tutti-relay-'));
  private readonly relay = createServer((client) => this.forward(client)).unref();

  private constructor(private readonly socketPath: string) {}

  static async before({ host = '', port = 0 }: pg.ClientConfig): Promise<StatementCounter> {
    const socketName = `.s.PGSQL.${port}`;
    const counter = new StatementCounter(join(host, socketName));
    await once(counter.relay.listen(join(counter.socketFolder, socketName)), 'listening');
    return counter;
  }

  /** Open connections go on until their client ends them. */
  close(): void {
    this.relay.close();
    rmSync(this.socketFolder, { recursive: true, force: true });
  }

  private forward(client: Socket): void {
    const postgres = connect(this.socketPath);
    client.on('error', () => postgres.destroy());
    postgres.on('error', () => client.destroy());
    client.pipe(postgres).pipe(client);

    let unread = Buffer.alloc(0);
    // Every message but the first has a type byte before its length.
    let typeBytes = 0;
    client.on('data', (bytes: Buffer) => {
      unread = Buffer.concat([unread, bytes]);
      while (unread.length >= typeBytes + 4) {
        const length = typeBytes + unread.readUInt32BE(typeBytes);
        if (unread.length < length) return;
        if (typeBytes > 0 && RUNS_A_STATEMENT.has(unread.readUInt8(0))) this.statements++;
        unread = unread.subarray(length);
        typeBytes = 1;
      }
    });
  }
}
