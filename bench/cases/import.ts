import { strictEqual } from 'node:assert';
import { setTimeout as sleep } from 'node:timers/promises';
import { FULL } from '../data/seed.js';
import { sentences } from '../data/sql-helpers.js';
import { figure, under } from '../harness/report.js';
import { graphql, post, send, type Call } from '../load/call.js';
import { eachOnce, prepare, runLoad } from '../load/http-load.js';
import { itemAt, shuffled, times } from '../load/random.js';
import { percentile } from '../load/sample.js';
import { castOf, type Case } from './case.js';
import { allWarmReads } from './read-kinds.js';
import { mixedWrites } from './rest-calls.js';

const PROBE_GAP_MS = 10;
const PROBES_PER_WRITE = 20;
const { largeMembers: MEMBERS, largeSwitches: SWITCHES } = FULL;

function exportFile(): string {
  const texts = sentences();
  const memberId = (index: number): string =>
    `zz${String(index % MEMBERS)
      .padStart(3, '0')
      .replace(/\d/g, (digit) => 'abcdefghij'.charAt(Number(digit)))}`;
  const hoursIn = (hours: number): string =>
    new Date(Date.UTC(2013, 0) + hours * 3_600_000).toISOString().replace('Z', '123Z');
  return JSON.stringify({
    version: 2,
    id: 'zzzzz',
    name: 'Imported system',
    members: times(MEMBERS, (index) => ({
      id: memberId(index),
      name: `Member ${index}`,
      description: itemAt(texts, index),
      pronouns: 'they/them',
      color: 'ff7000',
      avatar_url: `https://cdn.example.com/images/${index}.png`,
      proxy_tags: [{ prefix: `m${index}:`, suffix: null }],
      keep_proxy: false,
      created: hoursIn(index),
      privacy: { visibility: index % 10 === 0 ? 'private' : 'public' },
    })),
    groups: [],
    switches: times(SWITCHES, (index) => ({
      timestamp: hoursIn(index),
      members: times(1 + (index % 3), (place) => memberId(index + place)),
    })),
  });
}

async function newUserWithSystem(port: number): Promise<{ token: string; systemId: string }> {
  const credentials = { username: 'importer', password: 'not-a-secret' };
  await send(port, post('/api/users', {}, credentials, 201));
  const { sessionID } = (await send(port, post('/api/sessions', {}, credentials))) as {
    sessionID: string;
  };
  const create = 'mutation { createSystem(input: { name: "New" }) { system { id } } }';
  const { data } = (await send(port, graphql(create, {}, sessionID))) as {
    data: { createSystem: { system: { id: string } } };
  };
  return { token: sessionID, systemId: data.createSystem.system.id };
}

/** Sends by the clock, not by the last answer, so that a stall counts for as long as it lasts. */
async function latenciesDuring(
  work: Promise<unknown>,
  port: number,
  next: (index: number) => Call,
): Promise<number[]> {
  const ended = work.then(() => true);
  const probes: Promise<number>[] = [];
  do {
    const sentAt = performance.now();
    const probe = send(port, next(probes.length)).then(() => performance.now() - sentAt);
    // Reported below; until then it must not count as unhandled.
    probe.catch(() => undefined);
    probes.push(probe);
  } while (!(await Promise.race([ended, sleep(PROBE_GAP_MS, false)])));
  return Promise.all(probes);
}

export const importing: Case = async (bench) => {
  const database = await bench.cluster.copyFor('tutti', 'full');
  const tutti = await bench.contestants.tutti(database.settings());
  const { catalog, people } = await castOf(bench, database);
  const reads = shuffled(allWarmReads(catalog, people), 7).slice(0, 2000);
  const nextWrite = mixedWrites(database, catalog, people);
  await runLoad(tutti.port, eachOnce(reads.map(prepare)));

  const { token, systemId } = await newUserWithSystem(tutti.port);
  const file = exportFile();
  const query =
    'mutation ($file: String!) { importSystem(input: { file: $file }) { membersCreated } }';
  const call = graphql(query, { file }, token);
  const since = performance.now();
  const seconds = tutti
    .measure(() => send(tutti.port, call))
    .then(() => (performance.now() - since) / 1000);
  const latencies = await latenciesDuring(seconds, tutti.port, (index) =>
    index % PROBES_PER_WRITE === 0 ? nextWrite() : itemAt(reads, index),
  );

  strictEqual(await database.count('"Member" WHERE "systemId" = $1', [systemId]), MEMBERS);
  strictEqual(await database.count('"Switch" WHERE "systemId" = $1', [systemId]), SWITCHES);
  const size = `${figure(MEMBERS)} members and ${figure(SWITCHES)} switches (${figure(file.length / 1e6)} MB)`;
  return [
    { what: `Import of ${size}`, value: await seconds, unit: ' s', target: under(15) },
    ...Object.entries({ p50: 0.5, p99: 0.99, slowest: 1 }).map(([name, share]) => ({
      what: `Other requests during the import, ${name}`,
      value: percentile(latencies, share),
      unit: ' ms',
    })),
    { what: 'Memory after the import', value: tutti.residentMegabytes(), unit: ' MB' },
  ];
};
