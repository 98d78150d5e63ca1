import type { TestServer } from '../support/server.js';

let seeded = 0;

/** Six letters, which no generated id has. */
function seededId() {
  return String(++seeded)
    .padStart(6, '0')
    .replace(/\d/g, (digit) => 'abcdefghij'[Number(digit)]);
}

/** Writes rows without events, so it empties the cache. */
export async function seed(
  server: TestServer,
  table: 'Member' | 'Group',
  systemId: string,
  count: number,
) {
  const ids = Array.from({ length: count }, seededId);
  await server.sql(
    `INSERT INTO "${table}" ("id", "uuid", "systemId", "name", "createdAt")
     SELECT id, gen_random_uuid(), $1, id, 0 FROM unnest($2::text[]) id`,
    [systemId, ids],
  );
  server.services.store.onGap();
  return ids;
}
