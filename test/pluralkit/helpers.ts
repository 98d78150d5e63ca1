import type { Client } from '../support/client.js';
import type { TestServer } from '../support/server.js';

export const TIME = /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{1,6}Z$/;
export const UNKNOWN_UUID = '00000000-0000-4000-8000-000000000000';

/** One version of the API, as one caller. */
export function rest(client: Client, prefix: '/v1' | '/v2') {
  const by = (method: string) => (path: string, body?: unknown, headers?: Record<string, string>) =>
    client.http(method, prefix + path, body, headers);
  return { get: by('GET'), post: by('POST'), patch: by('PATCH'), delete: by('DELETE') };
}

/** A new system, with `api` using its token and `anyone` using none. */
export async function systemOn(server: TestServer, prefix: '/v1' | '/v2', input: object = {}) {
  const system = await server.system(input);
  const create = async (kind: 'Member' | 'Group', fields: object) => {
    const name = kind.toLowerCase();
    const payload = await system.owner.mutate(`create${kind}`, fields, `${name} { id uuid }`);
    return payload[name] as { id: string; uuid: string };
  };
  return {
    ...system,
    api: rest(system.byToken, prefix),
    anyone: rest(server.anonymous, prefix),
    member: (fields: object = {}) => create('Member', { name: 'Apple', ...fields }),
    group: (fields: object = {}) => create('Group', { name: 'Fruit', ...fields }),
  };
}

export function snowflakeAt(time: number, sequence = 0) {
  return String(((BigInt(time) - 1_420_070_400_000n) << 22n) + BigInt(sequence));
}

export function idsOf(items: { id: string }[]) {
  return items.map(({ id }) => id);
}

/** Adds members or groups behind the server's back; do it before the system's list is first read. */
export function fill(
  server: TestServer,
  table: 'Member' | 'Group',
  systemId: string,
  count: number,
) {
  return server.sql(
    `INSERT INTO "${table}" ("id", "uuid", "systemId", "name", "createdAt", "hidden")
     SELECT 'zz' || translate(lpad(n::text, 4, '0'), '0123456789', 'abcdefghij'),
            gen_random_uuid(), $1, 'Filler', n, CASE WHEN n = 1 THEN '{visibility}' ELSE '{}' END::text[]
     FROM generate_series(1, $2::int) n`,
    [systemId, count],
  );
}

/** The status and v2's error code. */
export async function coded(response: Promise<{ status: number; json?: any }>) {
  const { status, json } = await response;
  return [status, json?.code];
}

/** The status and v1's sentence. */
export async function said(response: Promise<{ status: number; text: string }>) {
  const { status, text } = await response;
  return [status, text];
}
