import { expect, test } from 'vitest';
import { EXAMPLES } from '../../src/server/graphiql-examples.js';
import { useServer } from '../support/server.js';

const server = useServer();

test('a switch reaches a subscriber, with its members', async () => {
  const { id, owner } = await server.system({ name: 'Orchard' });
  const { member } = await owner.mutate('createMember', { name: 'Apple' }, 'member { id }');
  const events = await server.anonymous.subscribe(
    `subscription ($id: ID!, $after: String) {
      systemEvents(systemId: $id, after: $after) { ... on SwitchLogged { switch { members { name } } } }
    }`,
    { id },
  );
  await owner.mutate('logSwitch', { memberIds: [member.id] });
  expect(await events.next()).toEqual({ switch: { members: [{ name: 'Apple' }] } });
});

test('a tagged message is sent as its member, live and in the history', async () => {
  const { owner } = await server.system({ tag: '| O' });
  await owner.mutate('createMember', { name: 'Apple', proxyTags: [{ prefix: '[', suffix: ']' }] });
  const channelId = await server.channel();
  const fields = 'text displayName proxiedAs { name }';
  const events = await owner.subscribe(
    `subscription ($channelId: ID!, $after: String) {
      channelEvents(channelId: $channelId, after: $after) { ... on MessageCreated { message { ${fields} } } }
    }`,
    { channelId },
  );
  await owner.mutate('sendMessage', { channelId, text: '[ hi ]' });
  const message = { text: 'hi', displayName: 'Apple | O', proxiedAs: { name: 'Apple' } };
  expect(await events.next()).toEqual({ message });
  const history = `query ($channelId: ID!) { channel(id: $channelId) { messages { nodes { ${fields} } } } }`;
  expect((await server.anonymous.data(history, { channelId })).channel.messages.nodes).toEqual([
    message,
  ]);
});

test.each(['Hello', 'Start'])("GraphiQL's example %s runs", async (operationName) => {
  const { json } = await server.anonymous.http('POST', '/graphql', {
    query: EXAMPLES,
    operationName,
  });
  expect(json.errors).toBeUndefined();
  expect(Object.values(json.data)).not.toContain(null);
});
