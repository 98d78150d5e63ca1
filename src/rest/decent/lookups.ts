// Decent is one guild's chat. Whatever else the caller may see in the graph is NOT_FOUND here.
import { found } from '../../graph/errors.js';
import type { MaybePromise } from '../../lib/maybe-promise.js';
import { operation, type Caller } from '../bridge.js';
import {
  CHANNEL_FIELDS,
  isDecentChannel,
  MESSAGE_FIELDS,
  type ChannelData,
  type MessageData,
} from './objects.js';

export function decentChannel<Channel extends ChannelData>(channel: Channel | null): Channel {
  return found(channel && isDecentChannel(channel) ? channel : null, 'Channel');
}

const channelById = operation<{ channel: ChannelData | null }>(
  `query ($id: ID!) { channel(id: $id) { ${CHANNEL_FIELDS} } }`,
);

export async function accessChannel(caller: Caller, id: string): Promise<ChannelData> {
  return decentChannel((await caller.run(channelById, { id })).channel);
}

const messageById = operation<{ message: (MessageData & { channel: ChannelData }) | null }>(
  `query ($id: ID!) { message(id: $id) { ${MESSAGE_FIELDS} channel { ${CHANNEL_FIELDS} } } }`,
);

export async function accessMessage(caller: Caller, id: string): Promise<MessageData> {
  const { message } = await caller.run(messageById, { id });
  return found(message && isDecentChannel(message.channel) ? message : null, 'Message');
}

export const PAGE_ARGUMENTS = 'first: 1000, after: $after';
export const PAGE_INFO = 'pageInfo { hasNextPage endCursor }';

export interface PageData<Node> {
  nodes: Node[];
  pageInfo: { hasNextPage: boolean; endCursor: string | null };
}

/** Decent's lists have no pages. */
export async function wholeList<Node>(
  pageAfter: (after: string | null) => MaybePromise<{ page: PageData<Node> }>,
): Promise<Node[]> {
  const nodes: Node[] = [];
  let after: string | null = null;
  do {
    const { page } = await pageAfter(after);
    nodes.push(...page.nodes);
    after = page.pageInfo.hasNextPage ? page.pageInfo.endCursor : null;
  } while (after !== null);
  return nodes;
}
