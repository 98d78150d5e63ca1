import pg from 'pg';

/** Runs `work` on a connection of its own. Closing it rolls back and unlocks whatever is left. */
export async function withConnection<T>(
  connection: pg.ClientConfig,
  work: (client: pg.Client) => Promise<T>,
): Promise<T> {
  const client = new pg.Client({ connectionTimeoutMillis: 5000, ...connection });
  // A lost connection also fails the query, which is where it gets reported.
  client.on('error', () => undefined);
  await client.connect();
  try {
    return await work(client);
  } finally {
    await client.end();
  }
}
