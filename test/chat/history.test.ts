import { beforeAll, describe, expect, test } from 'vitest';
import { createGuild, ids } from '../guilds/guild.js';
import { useServer } from '../support/server.js';
import { readChannel, search, send, sendEach, texts } from './chat.js';

const server = useServer();
const PAGE = 'nodes { id text } pageInfo { hasNextPage hasPreviousPage startCursor endCursor }';

async function page(channelId: string, args: string) {
  return (await readChannel(server.admin, channelId, `messages(${args}) { ${PAGE} }`)).messages;
}

describe('history', () => {
  let channelId: string;
  let sent: string[];
  beforeAll(async () => {
    channelId = await server.channel();
    sent = await sendEach(server.admin, channelId, [...'012345']);
  });

  test.each([
    ['last: 2', '45', true, false],
    ['last: 6', '012345', false, false],
    ['first: 2', '01', false, true],
    ['after: #1', '2345', true, false],
    ['after: #1, first: 2', '23', true, true],
    ['before: #4', '0123', false, true],
    ['before: #4, last: 2', '23', true, true],
    ['after: #0, before: #5, first: 2', '12', true, true],
    ['after: #0, before: #5, last: 2', '34', true, true],
    ['after: #5', '', true, false],
    ['first: 0', '', false, true],
  ])('%s gives "%s", oldest first', async (args, expected, hasPreviousPage, hasNextPage) => {
    const found = await page(
      channelId,
      args.replace(/#(\d)/g, (_, index) => `"${sent[index]}"`),
    );
    expect(texts(found).join('')).toBe(expected);
    expect(found.pageInfo).toMatchObject({ hasPreviousPage, hasNextPage });
  });

  test.each([
    ['first: 1, last: 1', 'last'],
    ['first: 101', 'first'],
    ['last: -1', 'last'],
    ['before: "yesterday"', 'before'],
  ])('%s is refused', async (args, argument) => {
    const query = `{ channel(id: "${channelId}") { messages(${args}) { nodes { id } } } }`;
    const { errors } = await server.admin.graphql(query);
    expect(errors[0].extensions).toMatchObject({ code: 'BAD_USER_INPUT', field: [argument] });
  });

  test('a cursor outlives its message', async () => {
    await server.admin.mutate('deleteMessage', { id: sent[3] });
    expect(texts(await page(channelId, `after: "${sent[3]}"`))).toEqual(['4', '5']);
    expect(texts(await page(channelId, `before: "${sent[3]}"`))).toEqual(['0', '1', '2']);
  });
});

test('paging loses and repeats nothing while 50 senders write', async () => {
  const channelId = await server.channel();
  const senders = await Promise.all(Array.from({ length: 50 }, () => server.user()));
  let isSending = true;
  const sending = Promise.all(
    senders.map((sender) => sendEach(sender, channelId, ['a', 'b', 'c'])),
  ).finally(() => (isSending = false));

  const forwards: string[] = [];
  for (let isDone = false; !isDone;) {
    const wasSending = isSending;
    const after = forwards.length > 0 ? `after: "${forwards.at(-1)}"` : '';
    const { nodes, pageInfo } = await page(channelId, `first: 17 ${after}`);
    forwards.push(...ids(nodes));
    isDone = !wasSending && !pageInfo.hasNextPage;
  }
  const all = (await sending).flat().sort();
  expect(forwards).toEqual(all);

  let backwards: string[] = [];
  for (let before = '', hasMore = true; hasMore;) {
    const { nodes, pageInfo } = await page(channelId, `last: 40 ${before}`);
    backwards = [...ids(nodes), ...backwards];
    [before, hasMore] = [`before: "${pageInfo.startCursor}"`, pageInfo.hasPreviousPage];
  }
  expect(backwards).toEqual(all);
});

describe('search', () => {
  test('finds whole words in any case and order, and follows edits and deletions', async () => {
    const { admin } = server;
    const [, edited, deleted] = await sendEach(admin, await server.channel(), [
      'Ripe QUINCE, Ärger!',
      'quince jam',
      'quince tart',
      'quinces',
    ]);
    expect(await search(admin, 'quince')).toHaveLength(3);
    expect(await search(admin, 'ärger ripe')).toEqual(['Ripe QUINCE, Ärger!']);
    await admin.mutate('updateMessage', { id: edited, text: 'medlar jam' });
    await admin.mutate('deleteMessage', { id: deleted });
    expect(await search(admin, 'quince')).toEqual(['Ripe QUINCE, Ärger!']);
    expect(await search(admin, 'medlar')).toEqual(['medlar jam']);
    for (const query of ['', ' ', `' & | ! :* \\`]) expect(await search(admin, query)).toEqual([]);
  });

  test('pages newest first, and narrows to a guild or a channel', async () => {
    const { admin } = server;
    const guild = await createGuild(server, admin);
    const channels = [await server.channel(), await guild.channel(), await guild.channel()];
    const sent: string[] = [];
    for (const id of channels) sent.push((await send(admin, id, `plum ${sent.length}`)).id);
    expect(await search(admin, 'plum', 'first: 2')).toEqual(['plum 2', 'plum 1']);
    expect(await search(admin, 'plum', `after: "${sent[1]}"`)).toEqual(['plum 0']);
    expect(await search(admin, 'plum', `guildId: "${guild.id}"`)).toEqual(['plum 2', 'plum 1']);
    expect(await search(admin, 'plum', `channelId: "${channels[1]}"`)).toEqual(['plum 1']);
    const outsider = await server.user();
    expect(await search(outsider, 'plum')).toEqual(['plum 0']);
    expect(await search(outsider, 'plum', `guildId: "${guild.id}"`)).toEqual([]);
    expect(await search(outsider, 'plum', `channelId: "${channels.join()}"`)).toEqual([]);
  });
});
