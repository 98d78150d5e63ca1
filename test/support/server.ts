import { Writable } from 'node:stream';
import { afterAll, beforeAll, expect } from 'vitest';
import { createLogger } from '../../src/lib/logger.js';
import { startNode } from '../../src/server/node.js';
import { parseSettings, type Settings } from '../../src/server/settings.js';
import { createMigratedDatabase, sql } from '../ops/databases.js';
import { Client } from './client.js';
import { takeSnapshot, type Snapshot } from './snapshot.js';

export const PASSWORD = 'secret-1';

let names = 0;
export function uniqueName(stem = 'name') {
  return `${stem}-${++names}`;
}

function expectNoErrors(logs: { level: number }[]) {
  expect(logs.filter(({ level }) => level >= 50)).toEqual([]);
}

export type TestServer = Awaited<ReturnType<typeof startTestServer>>;

/** A real server in this process. Give another's `databaseUrl` to get a second node. */
export async function startTestServer(overrides: Partial<Settings> = {}) {
  const databaseUrl = overrides.databaseUrl ?? (await createMigratedDatabase());
  const settings = {
    ...parseSettings({}),
    port: 0,
    adminPassword: PASSWORD,
    rateLimit: false,
    bcryptCost: 4,
    ...overrides,
    databaseUrl,
  };
  const logs: any[] = [];
  const sink = new Writable({
    write(line, _, done) {
      logs.push(JSON.parse(line));
      done();
    },
  });
  const node = await startNode(settings, createLogger(settings.logLevel, sink));
  const anonymous = new Client(node.url);
  const admin = await anonymous.login('admin', PASSWORD);
  const { server } = await admin.data('{ server { homeGuild { id } } }');

  return {
    url: node.url,
    databaseUrl,
    services: node.runtime.services,
    graph: node.runtime.graph,
    logs,
    anonymous,
    admin,
    homeGuildId: server.homeGuild.id as string,
    sql: (text: string, values?: unknown[]) => sql(databaseUrl, text, values),

    /** A new account, signed in. */
    async user(username = uniqueName('user')) {
      await anonymous.mutate('register', { username, password: PASSWORD });
      return anonymous.login(username, PASSWORD);
    },

    /** A new account with a system. `byToken` uses the system token. */
    async system(input: object = {}) {
      const owner = await this.user();
      const { system, token } = await owner.mutate(
        'createSystem',
        input,
        'system { id uuid } token',
      );
      return {
        id: system.id as string,
        uuid: system.uuid as string,
        token: token as string,
        owner,
        byToken: owner.with(token),
      };
    },

    /** A new text channel in the home guild. */
    async channel(input: object = {}) {
      const fields = { guildId: this.homeGuildId, name: uniqueName('channel'), ...input };
      return (await admin.mutate('createChannel', fields, 'channel { id }')).channel.id as string;
    },

    /** Also fails if the server logged an unexpected error. */
    async close() {
      await anonymous.closeSockets();
      await node.close();
      expectNoErrors(logs);
    },
  };
}

/** A new server for the file or `describe` block. Its fields are set once the tests run. */
export function useOwnServer(overrides: Partial<Settings> = {}) {
  const server = {} as TestServer;
  beforeAll(async () => void Object.assign(server, await startTestServer(overrides)));
  afterAll(() => server.close?.());
  return server;
}

interface Spare {
  server: TestServer;
  snapshot: Snapshot;
  schema: unknown;
}

/** Starting a server costs as much as most files' tests, so a worker's files take turns on one. */
const spares: Spare[] = [];

const SCHEMA = `SELECT (SELECT count(*) FROM pg_trigger) AS triggers,
  (SELECT count(*) FROM pg_constraint) AS constraints,
  (SELECT count(*) FROM pg_class WHERE relnamespace = 'public'::regnamespace) AS relations`;

async function startSpare() {
  const server = await startTestServer();
  Object.freeze(server.services.policy);
  const snapshot = await takeSnapshot(server.databaseUrl);
  return { server, snapshot, schema: await server.services.db.read(SCHEMA) };
}

/**
 * A server with default settings and the data of a first start, for the file or `describe` block.
 * Tests that change more than its data need `useOwnServer`.
 */
export function useServer() {
  const server = {} as TestServer;
  let borrowed: Spare | undefined;
  beforeAll(async () => {
    borrowed = spares.pop() ?? (await startSpare());
    Object.assign(server, borrowed.server);
  });
  afterAll(async () => {
    if (!borrowed) return;
    await server.anonymous.closeSockets();
    await borrowed.snapshot.undo();
    await server.services.log.catchUp();
    expectNoErrors(server.logs.splice(0));
    expect(await server.services.db.read(SCHEMA), 'a shared schema').toEqual(borrowed.schema);
    spares.push(borrowed);
  });
  return server;
}
