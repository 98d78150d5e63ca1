import pg from 'pg';
import { afterAll, beforeAll, expect } from 'vitest';
import { UPLOAD } from '../ops/samples.js';
import type { Client } from '../support/client.js';
import { useServer, type TestServer } from '../support/server.js';

export const SOME_TIME = '2020-01-01T00:00:00Z';
export const OUTSIDE_ID = '400000000000000001';

async function idOf(client: Client, mutation: string, input: object, field: string, key = 'id') {
  return (await client.mutate(mutation, input, `${field} { ${key} }`))[field][key] as string;
}

/** One of everything, all within the admin's reach. */
async function populate(server: TestServer) {
  const { admin, homeGuildId: guildId } = server;
  const [bob, outsider, partner, muted, banned] = await Promise.all(
    ['bob', 'outsider', 'partner', 'muted', 'banned'].map((name) => server.user(name)),
  );
  const system = await idOf(admin, 'createSystem', { name: 'Orchard' }, 'system');
  const member = await idOf(admin, 'createMember', { name: 'Apple' }, 'member');
  const channel = await server.channel();
  const send = (from: Client) =>
    idOf(from, 'sendMessage', { channelId: channel, text: 'hello' }, 'message');
  const club = await idOf(admin, 'createGuild', { name: 'Club' }, 'guild');
  const sanction = { guildId, reason: 'noise' };
  const ids = {
    system,
    member,
    channel,
    club,
    guild: guildId,
    user: bob.id,
    group: await idOf(admin, 'createGroup', { name: 'Trees' }, 'group'),
    switch: await idOf(admin, 'logSwitch', { memberIds: [] }, 'switch'),
    message: await send(admin),
    pinned: await send(bob),
    role: await idOf(admin, 'createRole', { guildId, name: 'Helper' }, 'role'),
    invite: await idOf(admin, 'createInvite', { guildId: club }, 'invite', 'code'),
    report: await idOf(admin, 'muteUser', { ...sanction, userId: muted.id }, 'report'),
    backup: await idOf(admin, 'createGuildBackup', { guildId }, 'backup'),
    upload: await idOf(admin, 'uploadImage', UPLOAD, 'upload'),
    emote: await idOf(
      admin,
      'createEmote',
      { shortcode: 'o', imageUrl: '/o' },
      'emote',
      'shortcode',
    ),
    session: (await admin.data('{ viewer { session { id } } }')).viewer.session.id as string,
  };
  await admin.mutate('banUser', { ...sanction, userId: banned.id });
  await admin.mutate('pinMessage', { id: ids.pinned });
  await admin.mutate('addReaction', { messageId: ids.pinned, emoji: '🌳' });
  await admin.mutate('createSystemInvitation', { username: 'outsider' });
  await admin.mutate('createSystemInvitation', { username: 'partner' });
  await partner.mutate('acceptSystemInvitation', { systemId: system });
  await bob.mutate('joinGuild', { code: ids.invite });
  await admin.mutate('createApiToken');
  await admin.mutate('linkExternalAccount', { systemId: system, accountId: OUTSIDE_ID });
  await admin.mutate('updateSystemGuildSettings', { guildId, tag: 'O' });
  await admin.mutate('updateMemberGuildSettings', { guildId, memberId: member, displayName: 'A' });
  const outside = { id: OUTSIDE_ID, channelId: OUTSIDE_ID, senderId: OUTSIDE_ID };
  await admin.mutate('recordExternalMessage', { ...outside, memberId: member });
  return { ids, users: { admin, bob, outsider, partner, muted, banned } };
}

/** Saves every table, to compare with and to go back to. */
async function takeSnapshot(database: pg.Client) {
  const { rows } = await database.query(
    `SELECT table_name AS name, string_agg(quote_ident(column_name), ',') AS columns
     FROM information_schema.columns WHERE table_schema = 'public' AND is_generated = 'NEVER'
       AND table_name NOT IN ('Node', 'Event') GROUP BY 1`,
  );
  await database.query(
    rows.map(({ name }) => `CREATE TEMP TABLE "saved ${name}" AS TABLE "${name}"`).join(';'),
  );
  await database.query('SET session_replication_role = replica; SET synchronous_commit = off');
  const digests = rows.map(
    ({ name }) =>
      `(SELECT md5(string_agg(t::text, '' ORDER BY t::text)) FROM "${name}" t) AS "${name}"`,
  );
  const text = `SELECT ${digests}, (SELECT max(position) FROM "Event") AS "Event"`;
  const digest = async () => (await database.query({ name: 'digest', text })).rows[0];
  const saved = await digest();

  /** Names the tables that have changed, and changes them back. */
  return async function undo() {
    const now = await digest();
    const changed = Object.keys(saved).filter((table) => now[table] !== saved[table]);
    if (changed.length === 0) return changed;
    const refills = rows
      .filter(({ name }) => changed.includes(name))
      .map(
        ({ name, columns }) => `DELETE FROM "${name}";
          INSERT INTO "${name}" (${columns}) SELECT ${columns} FROM "saved ${name}";`,
      );
    // As after a restore, the gap in the log makes the server drop its cache.
    saved.Event = String(Number(now.Event) + 2);
    await database.query(
      `${refills.join('')} INSERT INTO "Event" VALUES (${saved.Event}, '{}', '{"type":"LogRestarted"}')`,
    );
    return changed;
  };
}

export interface Outcome {
  succeeded: boolean;
  isServerFault: boolean;
  answer: string;
}

export interface Attempt {
  label: string;
  send(): Promise<Outcome>;
}

export type World = Awaited<ReturnType<typeof populate>>;

/** A populated server on which every request meets the same state. */
export function useWorld() {
  const server = useServer();
  const world = {} as World;
  let database: pg.Client;
  let undo: () => Promise<string[]>;
  beforeAll(async () => {
    Object.assign(world, await populate(server));
    database = new pg.Client(server.databaseUrl);
    await database.connect();
    undo = await takeSnapshot(database);
  });
  afterAll(() => database?.end());

  /** The valid request must succeed, which shows that the others get past the access checks. */
  async function expectWithstood(sendValid: Attempt['send'], attempts: Attempt[]) {
    const valid = await sendValid();
    await undo();
    const faults = valid.succeeded ? [] : [`the valid request failed: ${valid.answer}`];
    for (const { label, send } of attempts) {
      const { succeeded, isServerFault, answer } = await send();
      const changed = await undo();
      if (isServerFault) faults.push(`${label} gave ${answer}`);
      else if (!succeeded && changed.length > 0)
        faults.push(`${label} failed but changed ${changed}`);
    }
    expect([...new Set(faults)]).toEqual([]);
  }
  return { world, expectWithstood };
}
