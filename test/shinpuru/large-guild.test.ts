import { beforeAll, expect, test } from 'vitest';
import { useServer } from '../support/server.js';
import { get } from './community.js';

const ROWS = 1100;
const idOf = (row: number) => String(10n ** 18n + BigInt(row));

const server = useServer();
const read = (rest: string) => get(server.admin, `/api/guilds/${server.homeGuildId}${rest}`);

// Written past the server, before it has read and cached either list.
beforeAll(async () => {
  const { homeGuildId, admin } = server;
  const ids = Array.from({ length: ROWS }, (_, row) => idOf(row));
  await server.sql(
    `WITH users AS (INSERT INTO "User" ("id", "username") SELECT id, id FROM unnest($1::text[]) id),
     members AS (INSERT INTO "GuildMember" ("guildId", "userId") SELECT $2, unnest($1))
     INSERT INTO "Report" ("id", "guildId", "type", "executorId", "victimId", "reason", "createdAt")
     SELECT id, $2, 'WARN', $3, id, 'Off topic', now() FROM unnest($1) id`,
    [ids, homeGuildId, admin.id],
  );
});

test('members come 100 at a time, or up to 1000', async () => {
  expect((await read('/members')).n).toBe(100);
  const first = await read('/members?limit=5000');
  expect(first.n).toBe(1000);
  const rest = await read(`/members?limit=1000&after=${first.data.at(-1).user.id}`);
  expect(rest.data[0].user.id).toBe(idOf(1000));
  expect(rest.data.at(-1).user.id).toBe(server.admin.id);
  expect(await read('')).toMatchObject({ member_count: ROWS + 1, large: true });
});

test('reports come up to 1000 at a time, and the count covers all', async () => {
  expect((await read('/reports?limit=5000')).n).toBe(1000);
  const pages = [await read('/reports'), await read('/reports?offset=1000')];
  expect(pages.flatMap(({ data }) => data.map(({ id }: any) => id))).toEqual(
    Array.from({ length: ROWS }, (_, row) => idOf(ROWS - 1 - row)),
  );
  expect(await read('/reports/count')).toEqual({ count: ROWS });
  expect(await read(`/${idOf(0)}/reports`)).toMatchObject({ n: 1, data: [{ id: idOf(0) }] });
});
