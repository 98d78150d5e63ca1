import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { useServer } from '../support/server.js';

const server = useServer();

function read(file: string) {
  return readFileSync(new URL(`../../${file}`, import.meta.url), 'utf8');
}

function examplesIn(file: string) {
  return [...read(file).matchAll(/```graphql\n(.*?)```/gs)].map(([, text]) => text);
}

test("the frontend guide's examples run in order", async () => {
  const [signUp, setUp, found, furnish, send, members, open, follow, ...unchecked] =
    examplesIn('docs/graphql.md');
  expect(unchecked).toEqual([]);

  const { login } = await server.anonymous.data(signUp);
  const client = server.anonymous.with(`Bearer ${login.token}`);
  const { createSystem, createMember } = await client.data(setUp);
  const { system } = await client.data(members, { systemId: createSystem.system.id });
  expect(system.members.nodes).toEqual([
    { id: createMember.member.id, name: 'Apple', pronouns: null },
  ]);

  const guildId = (await client.data(found)).createGuild.guild.id;
  const channelId = (await client.data(furnish, { guildId })).createChannel.channel.id;
  const { cursor, channel } = await client.data(open, { channelId });
  expect(channel.messages.nodes).toEqual([]);
  const { message } = (await client.data(send, { channelId })).sendMessage;
  expect(message).toMatchObject({ text: 'hello', proxiedAs: createMember.member });
  expect((await client.data(send, { channelId })).sendMessage.message).toEqual(message);

  const events = await client.subscribe(follow, { channelId, after: cursor });
  expect((await events.next()).message).toEqual({
    id: message.id,
    text: 'hello',
    displayName: 'Apple',
  });
});

test("the README's first query runs", async () => {
  const [first, ...unchecked] = examplesIn('README.md');
  expect(unchecked).toEqual([]);
  expect((await server.anonymous.data(first)).createMember.member.name).toBe('Apple');
});

test('the frontend guide lists every error code and reason', () => {
  const declared = [...read('src/graph/errors.ts').matchAll(/\| '([A-Z_]+)'/g)].map(
    ([, name]) => name,
  );
  const guide = read('docs/graphql.md');
  expect(declared).toContain('NOT_FOUND');
  expect(declared.filter((name) => !guide.includes(`\`${name}\``))).toEqual([]);
});
