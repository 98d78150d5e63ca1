import {
  mentionsOfUser,
  newestBetween,
  oldestBetween,
  recentMessages,
  unreadInChannel,
} from '../../src/chat/loaders.js';
import { SESSION_OPTIONS } from '../../src/db/client.js';
import { withConnection } from '../../src/db/connect.js';
import { keyOf, type Loader } from '../../src/events/loader.js';
import { Catalog, PAGE } from '../data/catalog.js';
import type { Database } from '../data/cluster.js';
import { FULL, messagesSql } from '../data/seed.js';
import { atMost, codeBlock, figure, type Finding } from '../harness/report.js';
import { itemAt } from '../load/random.js';
import type { Case } from './case.js';

/** Few, so that each has hundreds of mentions. */
const AUTHORS = 100;
const AFTER_EVERY_ID = '9'.repeat(19);
const END_OF_TIME = 10n ** 18n;

async function fillOneChannel(database: Database, channelId: string): Promise<void> {
  // None of these statements can use the search index, and it takes longest to build.
  await database.rows('DROP INDEX "Message_search_idx"');
  const batch = { count: FULL.messages, authors: AUTHORS, channelId: `'${channelId}'`, serial: 8 };
  await database.fill([
    `${messagesSql(batch)}
     INSERT INTO "Reaction" SELECT "messageId", '👍', "userId", "mentionedAt" FROM "Mention";`,
  ]);
}

async function explain(database: Database, loader: Loader<unknown>, key: string): Promise<string> {
  const sql = `EXPLAIN (ANALYZE, BUFFERS, COSTS OFF) ${loader.statement}`;
  return withConnection({ ...database.connection, options: SESSION_OPTIONS }, async (client) => {
    // The first run reads the pages in.
    await client.query(sql, [[key]]);
    const { rows } = await client.query<{ 'QUERY PLAN': string }>(sql, [[key]]);
    return rows.map((line) => line['QUERY PLAN']).join('\n');
  });
}

export const plans: Case = async ({ cluster }) => {
  const database = await cluster.copyFor('plans', 'tenth');
  const { channelIds, staff } = await Catalog.read(database);
  const [busy, quiet] = [itemAt(channelIds, 0), itemAt(channelIds, 1)];
  await fillOneChannel(database, busy);
  const middleRows = await database.rows<{ id: string }>(
    `SELECT id FROM "Message" WHERE "channelId" = $1 ORDER BY id OFFSET ${FULL.messages / 2} LIMIT 1`,
    [busy],
  );
  const middle = itemAt(middleRows, 0).id;
  await database.rows(
    `INSERT INTO "ReadMark" VALUES ($1, $2, $3)
     ON CONFLICT ("userId", "channelId") DO UPDATE SET "readUpTo" = $3`,
    [staff.userId, busy, middle],
  );

  const statements: [string, Loader<unknown>, string][] = [
    ['the newest page', recentMessages, busy],
    ['the newest page of a quiet neighbour', recentMessages, quiet],
    ['the page before the middle', newestBetween, keyOf(busy, '', middle, PAGE + 1)],
    ['the page after the middle', oldestBetween, keyOf(busy, middle, AFTER_EVERY_ID, PAGE + 1)],
    ['the unread count, with half unread', unreadInChannel, keyOf(busy, staff.userId)],
    [
      "a user's mentions",
      mentionsOfUser,
      keyOf(staff.userId, channelIds.join(), END_OF_TIME, '', PAGE + 1),
    ],
  ];
  const findings: Finding[] = [];
  let tableScans = 0;
  for (const [name, loader, key] of statements) {
    const plan = await explain(database, loader, key);
    const what = `In a channel of ${figure(FULL.messages)} messages, ${name}`;
    const value = Number(/Execution Time: ([\d.]+)/.exec(plan)?.[1]);
    findings.push({ what, value, unit: ' ms' }, codeBlock(what, plan));
    tableScans += plan.split('Seq Scan').length - 1;
  }
  return [
    ...findings,
    { what: 'Sequential scans in those plans', value: tableScans, unit: '', target: atMost(0) },
  ];
};
