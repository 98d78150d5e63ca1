import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { CLUSTER_FOLDER, SUPERUSER } from '../../src/db/embedded/cluster.js';
import { PORT } from '../../src/db/embedded/postmaster.js';
import { shortPathTo } from '../../src/db/embedded/sockets.js';
import type { Client } from '../support/client.js';
import { Inbox } from '../support/inbox.js';
import { PASSWORD } from '../support/server.js';
import { newChannel, newUser, QUICK, serve } from './command.js';
import { sql, tempFolder } from './databases.js';
import { postmasterPid, processesIn } from './processes.js';
import { MESSAGES } from './samples.js';

const MAX_WRITES = 2000;

const SEND = `mutation ($channelId: ID!, $text: String!) {
  sendMessage(input: { channelId: $channelId, text: $text }) { message { id } }
}`;
const RENAME = `mutation ($members: [MemberPatchInput!]!) {
  updateMembers(input: { members: $members }) { __typename }
}`;

async function queryEmbedded(dataDir: string, text: string) {
  const { path, release } = shortPathTo(dataDir);
  const host = join(path, CLUSTER_FOLDER);
  const connection = { host, port: PORT, user: SUPERUSER, database: 'postgres', ssl: false };
  return sql(connection, text).finally(release);
}

/** Chat from several clients, beside an edit of many members that must be all or nothing. */
class Workload {
  readonly messageIds = new Inbox<string>();
  readonly renames = new Inbox<number>();
  private version = 0;

  constructor(
    readonly channelId: string,
    private readonly mentionedId: string,
    private readonly memberIds: string[],
  ) {}

  /** Calls `crash` amid the writes. Each client goes on until it fails, and gives its error code. */
  async until(client: Client, crash: () => unknown) {
    const [sent, renamed] = [this.messageIds.all.length, this.renames.all.length];
    const failures = Promise.all([
      this.repeat(() => this.rename(client)),
      ...Array.from({ length: 6 }, () => this.repeat(() => this.send(client))),
    ]);
    await this.messageIds.until(() => this.messageIds.all.length > sent + 40);
    await this.renames.until(() => this.renames.all.length > renamed + 2);
    await crash();
    return new Set(await failures);
  }

  async send(client: Client) {
    const text = `hello <@${this.mentionedId}>`;
    const { data, errors } = await client.graphql(SEND, { channelId: this.channelId, text });
    if (!errors) this.messageIds.push(data.sendMessage.message.id);
    return errors;
  }

  private async rename(client: Client) {
    const version = ++this.version;
    const members = this.memberIds.map((id) => ({ id, name: String(version) }));
    const { errors } = await client.graphql(RENAME, { members });
    if (!errors) this.renames.push(version);
    return errors;
  }

  private async repeat(write: () => Promise<any>) {
    for (let count = 0; count < MAX_WRITES; count++) {
      const errors = await write().catch(() => [{ extensions: { code: 'no answer' } }]);
      if (errors) return errors[0].extensions.code;
    }
  }
}

async function expectNothingLost(dataDir: string, workload: Workload) {
  const [stored] = await queryEmbedded(
    dataDir,
    `SELECT ARRAY(SELECT id FROM "Message" ORDER BY id) AS messages,
       ARRAY(SELECT "messageId" FROM "Mention" ORDER BY 1) AS mentions,
       ARRAY(SELECT change ->> 'messageId' FROM "Event"
             WHERE change ->> 'type' = 'MessageCreated' ORDER BY position) AS events,
       ARRAY(SELECT DISTINCT name FROM "Member") AS names,
       (SELECT max(position) - count(*) FROM "Event")::int AS gaps`,
  );
  expect(stored.messages).toEqual(expect.arrayContaining(workload.messageIds.all));
  expect(stored).toMatchObject({ events: stored.messages, mentions: stored.messages, gaps: 0 });
  expect(stored.names).toHaveLength(1);
  expect(Number(stored.names[0])).toBeGreaterThanOrEqual(workload.renames.all.at(-1)!);
  return stored.messages as string[];
}

/** Sends one more message, and returns the ids that the subscriber has got up to that one. */
async function idsReceived(events: Inbox, workload: Workload, client: Client) {
  expect(await workload.send(client)).toBeUndefined();
  await events.until(({ message }) => message.id === workload.messageIds.all.at(-1));
  return events.all.map(({ message }) => message.id);
}

test('every answered write survives kill -9 of PostgreSQL and of the server', async () => {
  const folder = tempFolder();
  const dataDir = join(folder, 'data');
  const first = await serve(folder, QUICK);
  const admin = await first.anonymous.login('admin', PASSWORD);
  const channelId = await newChannel(admin, 'general');
  const ann = await newUser(first.anonymous, 'ann');
  await ann.mutate('createSystem', {});
  const memberIds = [];
  for (let count = 0; count < 5; count++) {
    memberIds.push((await ann.mutate('createMember', { name: '0' }, 'member { id }')).member.id);
  }
  const workload = new Workload(channelId, admin.id, memberIds);
  const after = await ann.cursor();
  const live = await ann.subscribe(MESSAGES, { channelId, after });

  const refusals = await workload.until(ann, () => process.kill(postmasterPid(dataDir), 'SIGKILL'));

  expect(refusals).toEqual(new Set(['UNAVAILABLE']));
  const isReady = async () => (await ann.http('GET', '/readyz')).status === 200;
  await vi.waitUntil(isReady, 30_000);
  expect(await idsReceived(live, workload, ann)).toEqual(
    await expectNothingLost(dataDir, workload),
  );

  const silences = await workload.until(ann, () => first.stop('SIGKILL'));

  expect(silences).toEqual(new Set(['no answer']));
  expect((await first.exited).stderr).not.toContain('unexpected error');
  const second = await serve(folder, QUICK);
  const annAgain = second.anonymous.with(ann.authorization);
  const resumed = await annAgain.subscribe(MESSAGES, { channelId, after });
  expect(await idsReceived(resumed, workload, annAgain)).toEqual(
    await expectNothingLost(dataDir, workload),
  );

  await second.stop('SIGKILL');
  await vi.waitUntil(() => processesIn(dataDir).length === 0, 30_000);
}, 120_000);
