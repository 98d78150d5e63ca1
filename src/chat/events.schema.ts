import type { ChatChange } from '../events/changes.js';
import { topics } from '../events/topics.js';
import { found } from '../graph/errors.js';
import {
  eventType,
  firstOf,
  subscription,
  type EventInterface,
  type PresentedEvent,
  type Presenter,
} from '../graph/subscriptions/feed.js';
import { findChannel } from '../guilds/access.js';
import { ChannelType } from '../guilds/channel.schema.js';
import { ChannelEvent, guildEvents } from '../guilds/event-types.schema.js';
import type { ChannelRow } from '../guilds/loaders.js';
import { after } from '../lib/maybe-promise.js';
import { findMessage } from './access.js';
import type { MessageRow } from './loaders.js';
import { MessageType } from './message.schema.js';

const IN_CHANNEL = [ChannelEvent];
const PERSONAL: EventInterface[] = [];

function messageEvent(
  name: string,
  description: string,
  interfaces: EventInterface[],
): (shape: { message: MessageRow }) => PresentedEvent {
  return eventType<{ message: MessageRow }>(name, {
    description,
    interfaces,
    fields: (t) => ({
      message: t.expose('message', { type: MessageType, description: 'As it is at delivery.' }),
    }),
  });
}

interface Place {
  messageId: string;
  channelId: string;
}

function placeEvent(
  name: string,
  description: string,
  interfaces: EventInterface[],
): (shape: Place) => PresentedEvent {
  return eventType<Place>(name, {
    description,
    interfaces,
    fields: (t) => ({ messageId: t.exposeID('messageId'), channelId: t.exposeID('channelId') }),
  });
}

function channelEvent(
  name: string,
  description: string,
  interfaces: EventInterface[],
): (shape: { channel: ChannelRow }) => PresentedEvent {
  return eventType<{ channel: ChannelRow }>(name, {
    description,
    interfaces,
    fields: (t) => ({ channel: t.expose('channel', { type: ChannelType }) }),
  });
}

const withMessage = {
  MessageCreated: messageEvent(
    'MessageCreated',
    'A message was sent. Skipped if it has since been deleted.',
    IN_CHANNEL,
  ),
  MessageUpdated: messageEvent('MessageUpdated', "A message's text or member changed.", IN_CHANNEL),
  MessagePinned: messageEvent('MessagePinned', 'A message was pinned.', IN_CHANNEL),
  ReactionsUpdated: messageEvent(
    'ReactionsUpdated',
    'A reaction was added or removed.',
    IN_CHANNEL,
  ),
  MentionAdded: messageEvent(
    'MentionAdded',
    'A new or edited message mentions the viewer.',
    PERSONAL,
  ),
};

const withPlace = {
  MessageDeleted: placeEvent('MessageDeleted', 'A message was deleted.', IN_CHANNEL),
  MessageUnpinned: placeEvent(
    'MessageUnpinned',
    'A message was unpinned, or deleted while pinned.',
    IN_CHANNEL,
  ),
  MentionRemoved: placeEvent(
    'MentionRemoved',
    'A message that mentioned the viewer no longer does.',
    PERSONAL,
  ),
};

const withChannel = {
  MessagesRewritten: channelEvent(
    'MessagesRewritten',
    'Deleting an account or a system changed or removed messages. Read the history again.',
    IN_CHANNEL,
  ),
  ChannelRead: channelEvent('ChannelRead', 'The viewer marked a channel read.', PERSONAL),
};

function isChatChange(change: { type: string }): change is ChatChange {
  return change.type in withMessage || change.type in withPlace || change.type in withChannel;
}

export const presentChatChange: Presenter = (change, context) => {
  if (!isChatChange(change)) return null;
  if ('userId' in change && !context.viewer.is(change.userId)) return null;
  return after(findChannel(context, change.channelId), (channel) => {
    if (!channel) return null;
    switch (change.type) {
      case 'MessagesRewritten':
      case 'ChannelRead':
        return withChannel[change.type]({ channel });
      case 'MessageDeleted':
      case 'MessageUnpinned':
      case 'MentionRemoved':
        return withPlace[change.type](change);
      default: {
        const present = withMessage[change.type];
        return after(
          findMessage(context, change.messageId),
          (message) => message && present({ message }),
        );
      }
    }
  });
};

const presentChannelUpdate: Presenter = (change, context) => {
  if (change.type !== 'ChannelUpdated') return null;
  return after(
    findChannel(context, change.channelId),
    (channel) => channel && guildEvents.ChannelUpdated({ guildId: channel.guildId, channel }),
  );
};

subscription('channelEvents', {
  description: 'Changes in a channel. Ends with NOT_FOUND once the viewer can no longer see it.',
  type: ChannelEvent,
  args: (arg) => ({ channelId: arg.id({ required: true }) }),
  feed: ({ channelId }) => ({
    scope: (context) =>
      after(findChannel(context, channelId), (channel) => ({
        topics: [topics.channel(channelId)],
        watch: [topics.guild(found(channel, 'Channel', ['channelId']).guildId)],
      })),
    present: firstOf(presentChatChange, presentChannelUpdate),
  }),
});
