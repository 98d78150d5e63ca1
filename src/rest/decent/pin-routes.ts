import { Refusal } from '../../graph/errors.js';
import type { Route } from '../api.js';
import { operation } from '../bridge.js';
import { requiredKey } from './body.js';
import { failure } from './errors.js';
import { accessChannel, accessMessage, decentChannel } from './lookups.js';
import {
  CHANNEL_FIELDS,
  MESSAGE_FIELDS,
  toMessage,
  type ChannelData,
  type MessageData,
} from './objects.js';
import { DONE, route, type Call } from './route.js';

const pinsOfChannel = operation<{ channel: (ChannelData & { pins: MessageData[] }) | null }>(
  `query ($id: ID!) { channel(id: $id) { ${CHANNEL_FIELDS} pins { ${MESSAGE_FIELDS} } } }`,
);

const pin = operation('mutation ($id: ID!) { pinMessage(input: { id: $id }) { __typename } }');
const unpin = operation('mutation ($id: ID!) { unpinMessage(input: { id: $id }) { __typename } }');

async function messageInChannel({ caller, id }: Call, messageId: string): Promise<string> {
  await accessChannel(caller, id);
  if ((await accessMessage(caller, messageId)).channelId === id) return messageId;
  throw failure('NOT_FROM_SAME_CHANNEL', 'The message is in another channel.');
}

export const pinRoutes: Route[] = [
  route('GET', '/channels/:id/pins', 'public', async ({ caller, id }) => {
    const { channel } = await caller.run(pinsOfChannel, { id });
    return { json: { pins: decentChannel(channel).pins.map(toMessage) } };
  }),

  route('POST', '/channels/:id/pins', 'admin', async (call) => {
    const id = await messageInChannel(call, requiredKey(call.body, 'messageID'));
    await call.caller.run(pin, { id });
    return DONE;
  }),

  route('DELETE', '/channels/:id/pins/:messageId', 'admin', async (call) => {
    const id = await messageInChannel(call, call.request.params.messageId ?? '');
    try {
      await call.caller.run(unpin, { id });
    } catch (error) {
      const wasNotPinned = error instanceof Refusal && error.details.reason === 'ALREADY_DONE';
      throw wasNotPinned ? failure('NOT_FOUND', error.message) : error;
    }
    return DONE;
  }),
];
