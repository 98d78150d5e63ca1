import { expect, test } from 'vitest';
import { parseMentions } from '../../src/chat/mentions.js';
import { follow } from '../guilds/guild.js';
import { useServer } from '../support/server.js';
import { mentionsOf, send, sendEach, texts } from './chat.js';

const server = useServer();

test.each([
  ['<@2> <@1> <@2>', ['2', '1']],
  ['<@> <@x> <@ 1> @1', []],
  ['`<@1>` <@2>', ['2']],
  ['`a` <@1> `b`', ['1']],
  ['a lone ` <@1>', ['1']],
  ['```\n<@1>\n```\n<@2>', ['2']],
  ['```js\n` <@1>\n```', []],
  ['```\n<@1>\n````\n<@2>', ['2']],
  ['````\n```\n<@1>\n````\n<@2>', ['2']],
  ['``` <@1> ``` and more on the line', ['1']],
  ['```\n<@1> never closed', ['1']],
  ['<@`x`1>', []],
])('%j mentions %j', (text, expected) => {
  expect(parseMentions(text)).toEqual(expected);
});

test('a mention is of an existing user, the author included', async () => {
  const [ann, bob] = [await server.user(), await server.user()];
  const text = `<@${bob.id}> <@123> \`<@${server.admin.id}>\` <@${ann.id}> <@${bob.id}>`;
  const message = await send(ann, await server.channel(), text, {}, 'mentionedUserIds');
  expect(message.mentionedUserIds).toEqual([bob.id, ann.id]);
});

test('mentions are listed by latest edit, and follow edits and deletions', async () => {
  const { admin } = server;
  const ann = await server.user();
  const at = `<@${ann.id}>`;
  const events = await follow(ann, 'viewerEvents', '');
  const [a, b, c, d] = await sendEach(admin, await server.channel(), [
    `a${at}`,
    `b${at}`,
    `c${at}`,
    'd',
  ]);
  await admin.mutate('updateMessage', { id: a, text: `A${at}` });
  await admin.mutate('updateMessage', { id: b, text: 'B' });
  await admin.mutate('updateMessage', { id: d, text: `D${at}` });
  expect(await mentionsOf(ann)).toEqual([`D${at}`, `A${at}`, `c${at}`]);

  const page = async (args: string) => {
    const selection = `mentions(${args}) { nodes { text } pageInfo { endCursor } }`;
    return (await ann.data(`{ viewer { user { ${selection} } } }`)).viewer.user.mentions;
  };
  const { endCursor } = (await page('first: 1')).pageInfo;
  expect(texts(await page(`after: "${endCursor}"`))).toEqual([`A${at}`, `c${at}`]);

  await events.until(({ __typename }) => __typename === 'MentionRemoved');
  await admin.mutate('deleteMessage', { id: c });
  expect(await mentionsOf(ann)).toEqual([`D${at}`, `A${at}`]);
  await events.until(({ __typename }) => __typename === 'MessageDeleted');
  expect(
    events.all.map(({ __typename }) => /^Mention(\w+)/.exec(__typename)?.[1]).filter(Boolean),
  ).toEqual(['Added', 'Added', 'Added', 'Removed', 'Added', 'Removed']);
});

test('only the user is told of their mentions and their reading', async () => {
  const [ann, bob, channelId] = [await server.user(), await server.user(), await server.channel()];
  const events = await follow(bob, 'viewerEvents', '... on MessageCreated { message { text } }');
  await send(ann, channelId, `<@${ann.id}>`);
  await ann.mutate('markChannelRead', { channelId });
  await send(ann, channelId, 'end');
  const seen = await events.until(({ message }) => message?.text === 'end');
  expect(seen.filter(({ __typename }) => /Mention|Read/.test(__typename))).toEqual([]);
});
