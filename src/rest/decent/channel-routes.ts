import { found } from '../../graph/errors.js';
import { toStorable } from '../../lib/text.js';
import type { Route } from '../api.js';
import { operation, type Caller } from '../bridge.js';
import { requiredKey } from './body.js';
import { failure } from './errors.js';
import { accessChannel, accessMessage, decentChannel } from './lookups.js';
import {
  CHANNEL_FIELDS,
  isDecentChannel,
  MESSAGE_FIELDS,
  toChannel,
  toMessage,
  UNREAD_FIELD,
  type ChannelData,
  type MessageData,
} from './objects.js';
import { DONE, route } from './route.js';

const MAX_PAGE = 50;

const homeChannels = operation<{ server: { homeGuild: { channels: ChannelData[] } | null } }>(
  `{ server { homeGuild { channels { ${CHANNEL_FIELDS} ${UNREAD_FIELD} } } } }`,
);

const channelWithUnread = operation<{ channel: ChannelData | null }>(
  `query ($id: ID!) { channel(id: $id) { ${CHANNEL_FIELDS} ${UNREAD_FIELD} } }`,
);

const history = operation<{
  channel: (ChannelData & { messages: { nodes: MessageData[] } }) | null;
}>(`query ($id: ID!, $first: Int, $last: Int, $after: String, $before: String) {
  channel(id: $id) {
    ${CHANNEL_FIELDS}
    messages(first: $first, last: $last, after: $after, before: $before) {
      nodes { ${MESSAGE_FIELDS} }
    }
  }
}`);

const createChannel = operation<{ createChannel: { channel: { id: string } | null } }>(
  'mutation ($input: CreateChannelInput!) { createChannel(input: $input) { channel { id } } }',
);

const renameChannel = operation(`mutation ($id: ID!, $name: String!) {
  updateChannel(input: { id: $id, name: $name }) { __typename }
}`);

const deleteChannel = operation(
  'mutation ($id: ID!) { deleteChannel(input: { id: $id }) { __typename } }',
);

const markRead = operation(
  'mutation ($id: ID!) { markChannelRead(input: { channelId: $id }) { __typename } }',
);

function pageSizeOf(limit: string | null): number {
  const wanted = limit?.trim() ? Math.trunc(Number(limit)) : NaN;
  return Number.isNaN(wanted) ? MAX_PAGE : Math.min(Math.max(wanted, 1), MAX_PAGE);
}

/** Unlike the graph's cursors, Decent's must name a message that exists. */
async function cursorOf(caller: Caller, id: string | null): Promise<string | null> {
  return id ? (await accessMessage(caller, toStorable(id))).id : null;
}

export const channelRoutes: Route[] = [
  route('GET', '/channels/:id/messages', 'public', async ({ caller, id, request: { query } }) => {
    const [after, before] = await Promise.all([
      cursorOf(caller, query.get('after')),
      cursorOf(caller, query.get('before')),
    ]);
    const size = pageSizeOf(query.get('limit'));
    const range = after === null ? { before, last: size } : { before, after, first: size };
    const { channel } = await caller.run(history, { id, ...range });
    return { json: { messages: decentChannel(channel).messages.nodes.map(toMessage) } };
  }),

  route('GET', '/channels', 'optional', async ({ caller }) => {
    const { channels } = found((await caller.run(homeChannels)).server.homeGuild, 'Guild');
    return { json: { channels: channels.filter(isDecentChannel).map(toChannel) } };
  }),

  route('POST', '/channels', 'admin', async ({ caller, body }) => {
    const input = { guildId: caller.facts.homeGuildId, name: requiredKey(body, 'name') };
    const { channel } = (await caller.run(createChannel, { input })).createChannel;
    return { status: 201, json: { channelID: found(channel, 'Channel').id } };
  }),

  route('GET', '/channels/:id', 'optional', async ({ caller, id }) => {
    const channel = toChannel(decentChannel((await caller.run(channelWithUnread, { id })).channel));
    // Decent's specification shows it both wrapped and bare.
    return { json: { channel, ...channel } };
  }),

  route('PATCH', '/channels/:id', 'admin', async ({ caller, body, id }) => {
    const name = requiredKey(body, 'name');
    if ((await accessChannel(caller, id)).name === name)
      throw failure('NAME_ALREADY_TAKEN', 'The channel already has this name.');
    await caller.run(renameChannel, { id, name });
    return DONE;
  }),

  route('DELETE', '/channels/:id', 'admin', async ({ caller, id }) => {
    await accessChannel(caller, id);
    await caller.run(deleteChannel, { id });
    return DONE;
  }),

  route('POST', '/channels/:id/mark-read', 'session', async ({ caller, id }) => {
    await accessChannel(caller, id);
    await caller.run(markRead, { id });
    return DONE;
  }),
];
