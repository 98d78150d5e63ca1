import type { Format } from '../../graph/subscriptions/renderer.js';
import { dataOf, operation } from '../bridge.js';
import {
  CHANNEL_FIELDS,
  EMOTE_FIELDS,
  holdsMessages,
  isDecentChannel,
  MESSAGE_FIELDS,
  toChannel,
  toEmote,
  toMessage,
  toUser,
  UNREAD_FIELD,
  USER_FIELDS,
  type ChannelData,
  type EmoteData,
  type MessageData,
  type UserData,
} from './objects.js';

interface Frame {
  evt: string;
  data: object;
}

/** How one type of the graph's events becomes a frame, or nothing. */
interface Translation {
  selection: string;
  toFrame(event: never): Frame | null;
}

/** Nothing selected here depends on the viewer, so one rendering serves every socket. */
function withMessage(evt: string): Translation {
  return {
    selection: `message { ${MESSAGE_FIELDS} }`,
    toFrame: ({ message }: { message: MessageData }) => ({
      evt,
      data: { message: toMessage(message) },
    }),
  };
}

function withUser(evt: string): Translation {
  return {
    selection: `user { ${USER_FIELDS} }`,
    toFrame: ({ user }: { user: UserData }) => ({ evt, data: { user: toUser(user) } }),
  };
}

function withChannel(evt: string, moreFields = '', known: Partial<ChannelData> = {}): Translation {
  return {
    selection: `channel { ${CHANNEL_FIELDS} ${moreFields} }`,
    toFrame: ({ channel }: { channel: ChannelData }) =>
      isDecentChannel(channel)
        ? { evt, data: { channel: toChannel({ ...channel, ...known }) } }
        : null,
  };
}

function withId(evt: string, field: string, key: string): Translation {
  return {
    selection: `id: ${field}`,
    toFrame: ({ id }: { id: string }) => ({ evt, data: { [key]: id } }),
  };
}

const translations: Record<string, Translation> = {
  MessageCreated: withMessage('message/new'),
  MessageUpdated: withMessage('message/edit'),
  ReactionsUpdated: withMessage('message/edit'),
  MessageDeleted: withId('message/delete', 'messageId', 'messageID'),
  MessagePinned: withMessage('channel/pins/add'),
  MessageUnpinned: withId('channel/pins/remove', 'messageId', 'messageID'),
  MentionAdded: withMessage('user/mentions/add'),
  MentionRemoved: withId('user/mentions/remove', 'messageId', 'messageID'),

  ChannelCreated: withChannel('channel/new'),
  ChannelUpdated: withChannel('channel/update', UNREAD_FIELD),
  // Not the count at delivery: later messages follow as frames, and clients count those themselves.
  ChannelRead: withChannel('channel/update', '', { unread: { count: 0, oldestMessageId: null } }),
  ChannelDeleted: {
    selection: 'channelId channelType',
    toFrame: ({ channelId, channelType }: { channelId: string; channelType: string }) =>
      holdsMessages(channelType) ? { evt: 'channel/delete', data: { channelID: channelId } } : null,
  },

  UserAdded: withUser('user/new'),
  UserUpdated: withUser('user/update'),
  UserRemoved: withId('user/gone', 'userId', 'userID'),
  PresenceUpdated: {
    selection: 'userId online',
    toFrame: ({ userId, online }: { userId: string; online: boolean }) => ({
      evt: online ? 'user/online' : 'user/offline',
      data: { userID: userId },
    }),
  },

  EmoteCreated: {
    selection: `emote { ${EMOTE_FIELDS} }`,
    toFrame: ({ emote }: { emote: EmoteData }) => ({
      evt: 'emote/new',
      data: { emote: toEmote(emote) },
    }),
  },
  EmoteDeleted: withId('emote/delete', 'shortcode', 'shortcode'),
};

const fragments = Object.entries(translations).map(
  ([type, { selection }]) => `... on ${type} { ${selection} }`,
);

export const homeEvents = operation(`subscription ($home: ID!) {
  event: viewerEvents(guildId: $home) { __typename ${fragments.join('\n')} }
}`);

/** Sockets share renderings because they all pass this one function. */
export const formatEvent: Format = (result) => {
  const event = dataOf(result).event as { __typename: string };
  const frame = translations[event.__typename]?.toFrame(event as never);
  return frame ? JSON.stringify(frame) : null;
};
