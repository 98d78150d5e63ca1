import pg from 'pg';

export type Snapshot = Awaited<ReturnType<typeof takeSnapshot>>;

/** Saves every table, to compare with and to go back to. */
export async function takeSnapshot(databaseUrl: string) {
  const database = new pg.Client(databaseUrl);
  // PostgreSQL stops at the end of the run, and a shared server's snapshot is still open then.
  database.on('error', () => undefined);
  await database.connect();
  const { rows } = await database.query(
    `SELECT table_name AS name, string_agg(quote_ident(column_name), ',') AS columns
     FROM information_schema.columns WHERE table_schema = 'public' AND is_generated = 'NEVER'
       AND table_name NOT IN ('Node', 'Event') GROUP BY 1`,
  );
  await database.query(
    rows.map(({ name }) => `CREATE TEMP TABLE "saved ${name}" AS TABLE "${name}"`).join(';'),
  );
  await database.query('SET session_replication_role = replica');
  const digests = rows.map(
    ({ name }) =>
      `(SELECT md5(string_agg(t::text, '' ORDER BY t::text)) FROM "${name}" t) AS "${name}"`,
  );
  const text = `SELECT ${digests}, (SELECT max(position) FROM "Event") AS "Event"`;
  const digest = async () => (await database.query({ name: 'digest', text })).rows[0];
  const saved = await digest();

  /** Names the tables that have changed, and changes them back. */
  async function undo() {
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
    // It is wide, so that a late write, such as a socket's going offline, cannot close it.
    saved.Event = String(Number(now.Event) + 100);
    await database.query(
      `${refills.join('')} DELETE FROM "Event";
       INSERT INTO "Event" VALUES (${saved.Event}, '{}', '{"type":"LogRestarted"}')`,
    );
    return changed;
  }
  return { undo, close: () => database.end() };
}
