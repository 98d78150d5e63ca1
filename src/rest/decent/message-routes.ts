import type { Route } from '../api.js';
import { operation } from '../bridge.js';
import { requiredKey, requiredString } from './body.js';
import { accessChannel, accessMessage } from './lookups.js';
import { toMessage } from './objects.js';
import { DONE, route } from './route.js';

const sendMessage = operation<{ sendMessage: { message: { id: string } } }>(`
  mutation ($channelId: ID!, $text: String!) {
    sendMessage(input: { channelId: $channelId, text: $text }) { message { id } }
  }`);

const updateMessage = operation(`mutation ($id: ID!, $text: String!) {
  updateMessage(input: { id: $id, text: $text }) { __typename }
}`);

const deleteMessage = operation(
  'mutation ($id: ID!) { deleteMessage(input: { id: $id }) { __typename } }',
);

export const messageRoutes: Route[] = [
  route('POST', '/messages', 'session', async ({ caller, body }) => {
    const channelId = requiredKey(body, 'channelID');
    const text = requiredString(body, 'text');
    await accessChannel(caller, channelId);
    const { message } = (await caller.run(sendMessage, { channelId, text })).sendMessage;
    return { status: 201, json: { messageID: message.id } };
  }),

  route('GET', '/messages/:id', 'public', async ({ caller, id }) => ({
    json: { message: toMessage(await accessMessage(caller, id)) },
  })),

  route('PATCH', '/messages/:id', 'session', async ({ caller, body, id }) => {
    const text = requiredString(body, 'text');
    await accessMessage(caller, id);
    await caller.run(updateMessage, { id, text });
    return DONE;
  }),

  route('DELETE', '/messages/:id', 'session', async ({ caller, id }) => {
    await accessMessage(caller, id);
    await caller.run(deleteMessage, { id });
    return DONE;
  }),
];
