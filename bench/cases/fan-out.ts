import { duel, type Entrant } from '../harness/duel.js';
import { atLeast, atMost, figure, under, type Finding } from '../harness/report.js';
import type { ServerProcess } from '../harness/server-process.js';
import { StatementCounter } from '../harness/statement-counter.js';
import { Audience, withMark, type Protocol } from '../load/audience.js';
import { graphql, post, send } from '../load/call.js';
import { itemAt, times } from '../load/random.js';
import { castOf, type Bench, type Case } from './case.js';
import { bareProtocol, decentProtocol, graphqlProtocol } from './socket-protocols.js';

const FEW = 50;
const WARM_UP_EVENTS = 5;
const COUNTED_EVENTS = 10;

const SEND = `mutation ($channelId: ID!, $text: String!) {
  sendMessage(input: { channelId: $channelId, text: $text }) { message { id } }
}`;

type ProtocolFor = (channelId: string, cursor: string) => Protocol;

/** The least of several counts, since background jobs add statements to some of them. */
async function statementsPerEvent(audience: Audience, counter: StatementCounter): Promise<number> {
  const counts: number[] = [];
  while (counts.length < COUNTED_EVENTS) {
    const before = counter.statements;
    await audience.deliverOne();
    counts.push(counter.statements - before);
  }
  return Math.min(...counts);
}

function delivering({ effort }: Bench, server: ServerProcess, audience: Audience): Entrant {
  return {
    server,
    warmUp: () => audience.deliver(WARM_UP_EVENTS),
    round: () => audience.deliver(effort.eventsPerRound),
  };
}

/** One event at a time, from the request that sends it until the last subscriber has it. */
async function fanOut(bench: Bench, kind: string, protocolFor: ProtocolFor): Promise<Finding[]> {
  const { subscribers, rounds } = bench.effort;
  const database = await bench.cluster.copyFor('tutti', 'full');
  const counter = await StatementCounter.before(database.connection);
  const audiences: Audience[] = [];
  try {
    const [{ catalog }, tutti, baseline] = await Promise.all([
      castOf(bench, database),
      bench.contestants.tutti(database.settings(counter.socketFolder)),
      bench.contestants.baseline('broadcast'),
    ]);
    const channelId = itemAt(catalog.channelIds, 0);
    const ours = new Audience(tutti.port, (mark) =>
      send(
        tutti.port,
        graphql(
          SEND,
          { channelId, text: `m0: This is ${mark}, for everyone.` },
          catalog.staff.session,
        ),
      ),
    );
    // The baseline sends the very bytes that Tutti's subscribers get.
    const theirs = new Audience(baseline.port, (mark) =>
      send(baseline.port, { ...post('/', {}, null), body: withMark(ours.sampleFrame, mark) }),
    );
    audiences.push(ours, theirs);

    const sessions = times(subscribers, (index) =>
      index % 2 === 0 ? itemAt(catalog.people, index).session : undefined,
    );
    const join = async (joining: typeof sessions): Promise<void> => {
      const { data } = (await send(tutti.port, graphql('{ cursor }'))) as {
        data: { cursor: string };
      };
      await ours.join(protocolFor(channelId, data.cursor), joining);
    };
    await join(sessions.slice(0, FEW));
    const withFew = await statementsPerEvent(ours, counter);
    const since = performance.now();
    await join(sessions.slice(FEW));
    await ours.deliverOne();
    const joinSeconds = (performance.now() - since) / 1000;
    const withAll = await statementsPerEvent(ours, counter);
    await theirs.join(bareProtocol, sessions);

    const result = await duel(
      rounds,
      delivering(bench, tutti, ours),
      delivering(bench, baseline, theirs),
    );
    const all = `${figure(subscribers)} ${kind}`;
    return [
      { work: `Deliveries to ${all}`, ...result, target: atLeast(0.5) },
      {
        what: `SQL statements for a message to ${all} (to ${FEW}: ${withFew})`,
        value: withAll,
        unit: '',
        target: atMost(withFew),
      },
      {
        what: `Memory with ${all}`,
        value: result.tutti.megabytes,
        unit: ' MB',
        target: under(500),
      },
      { what: `Connecting ${all}, half of them signed in`, value: joinSeconds, unit: ' s' },
    ];
  } finally {
    for (const audience of audiences) audience.leave();
    counter.close();
  }
}

export const decentFanOut: Case = (bench) => fanOut(bench, 'Decent sockets', () => decentProtocol);

export const graphqlFanOut: Case = (bench) =>
  fanOut(bench, 'graphql-ws subscribers', graphqlProtocol);
