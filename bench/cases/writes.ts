import { deepStrictEqual, strictEqual } from 'node:assert';
import type { Database } from '../data/cluster.js';
import { checkAgreement } from '../harness/agreement.js';
import { duel, type Entrant } from '../harness/duel.js';
import { steady } from '../harness/entrants.js';
import { atLeast } from '../harness/report.js';
import type { ServerProcess } from '../harness/server-process.js';
import { send } from '../load/call.js';
import { shuffled, times } from '../load/random.js';
import { castOf, type Bench, type Case, type Cast } from './case.js';
import { allWarmReads } from './read-kinds.js';
import { mixedWrites, proxiedMessage } from './rest-calls.js';

const WRITE_SHARE = 0.05;
const COMPARED_READS = 1000;
const COMPARED_MESSAGES = 50;

export interface Side {
  server: ServerProcess;
  database: Database;
}

async function startSides({ cluster, contestants }: Bench): Promise<[Side, Side]> {
  const ours = await cluster.copyFor('tutti', 'full');
  const theirs = await cluster.copyFor('baseline', 'full');
  const [tutti, baseline] = await Promise.all([
    contestants.tutti(ours.settings()),
    contestants.baseline('express', theirs.settings()),
  ]);
  return [
    { server: tutti, database: ours },
    { server: baseline, database: theirs },
  ];
}

export function mixing(
  bench: Bench,
  side: Side,
  { catalog, people }: Cast,
  prime: boolean,
): Entrant {
  const writes = { share: WRITE_SHARE, next: mixedWrites(side.database, catalog, people) };
  return steady(
    side.server,
    bench.effort,
    { reads: allWarmReads(catalog, people), writes },
    { prime },
  );
}

export const mixed: Case = async (bench) => {
  const [tutti, baseline] = await startSides(bench);
  const cast = await castOf(bench, tutti.database);
  const result = await duel(
    bench.effort.rounds,
    mixing(bench, tutti, cast, true),
    mixing(bench, baseline, cast, false),
  );
  // A server without a cache, on Tutti's own database, shows up any stale read.
  const witness = await bench.contestants.baseline('express', tutti.database.settings());
  const reads = shuffled(allWarmReads(cast.catalog, cast.people), 6).slice(0, COMPARED_READS);
  await checkAgreement(tutti.server, witness, reads);
  return [{ work: 'All four reads, 5% writes', ...result, target: atLeast(2.5) }];
};

/** Sends a few messages one by one, and returns what was stored. */
async function storedMessages({ server, database }: Side, cast: Cast): Promise<unknown[]> {
  const ids: string[] = [];
  for (const call of times(COMPARED_MESSAGES, (serial) =>
    proxiedMessage(cast.catalog, cast.people, serial),
  )) {
    ids.push(((await send(server.port, call)) as { messageID: string }).messageID);
  }
  const rows = await database.rows(
    `SELECT "channelId", "authorId", "authorName", "authorAvatarUrl", "memberId", "proxyName",
       "proxyAvatarUrl", text FROM "Message" WHERE id = ANY($1) AND "memberId" IS NOT NULL ORDER BY id`,
    [ids],
  );
  strictEqual(rows.length, COMPARED_MESSAGES, `${server.name} did not proxy every message.`);
  return rows;
}

interface Sender extends Entrant {
  checkAllStored(): Promise<void>;
}

async function sender(bench: Bench, { server, database }: Side, cast: Cast): Promise<Sender> {
  const counts = (): Promise<[number, number]> =>
    Promise.all([database.count('"Message"'), database.count('"Event"')]);
  const [messagesBefore, eventsBefore] = await counts();
  let sent = 0;
  const writes = { share: 1, next: () => proxiedMessage(cast.catalog, cast.people, sent++) };
  return {
    ...steady(server, bench.effort, { reads: [], writes }, { prime: false }),
    async checkAllStored() {
      const [messages, events] = await counts();
      if (messages - messagesBefore === sent && events - eventsBefore >= sent) return;
      throw new Error(
        `${server.name} answered ${sent} sends, but stored ${messages - messagesBefore} messages and ${events - eventsBefore} events.`,
      );
    },
  };
}

export const sending: Case = async (bench) => {
  const [tutti, baseline] = await startSides(bench);
  const cast = await castOf(bench, tutti.database);
  deepStrictEqual(await storedMessages(tutti, cast), await storedMessages(baseline, cast));
  const senders = await Promise.all([sender(bench, tutti, cast), sender(bench, baseline, cast)]);
  const result = await duel(bench.effort.rounds, ...senders);
  for (const each of senders) await each.checkAllStored();
  return [
    { work: 'Sending proxied messages', ...result, target: atLeast(1.5) },
    { what: 'Messages sent', value: result.tutti.perSecond, unit: '/s', target: atLeast(1000) },
  ];
};
