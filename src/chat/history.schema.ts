import { UserType } from '../accounts/user.schema.js';
import { keyOf } from '../events/loader.js';
import { builder } from '../graph/builder.js';
import { connectionType, pageArguments } from '../graph/connection.js';
import { viewerMay } from '../guilds/access.js';
import { ChannelType } from '../guilds/channel.schema.js';
import { loadHistory, loadMentions, searchMessages } from './history.js';
import {
  MAX_MESSAGES_PAGE,
  MAX_UNREAD,
  pinsOfChannel,
  unreadInChannel,
  type MessageRow,
  type Unread,
} from './loaders.js';
import { MessageType } from './message.schema.js';

const MessageConnection = connectionType<MessageRow>('Message', MessageType);

const UnreadType = builder.objectRef<Unread>('Unread').implement({
  description: 'The messages since the viewer last marked the channel read or wrote in it.',
  fields: (t) => ({
    count: t.exposeInt('count', { description: `Stops at ${MAX_UNREAD}.` }),
    oldestMessageId: t.exposeID('oldestMessageId', {
      nullable: true,
      description: 'Null if all is read.',
    }),
  }),
});

builder.objectFields(ChannelType, (t) => ({
  messages: t.field({
    type: MessageConnection,
    description:
      'Each page is oldest first, and a cursor is a message id. Without arguments, the latest 50. Empty without READ_MESSAGE_HISTORY.',
    args: {
      first: t.arg.int({
        description: `Takes the oldest in the range, up to ${MAX_MESSAGES_PAGE}. The default with \`after\`.`,
      }),
      last: t.arg.int({
        description: `Takes the newest in the range, up to ${MAX_MESSAGES_PAGE}.`,
      }),
      after: t.arg.string({ description: 'Exclusive.' }),
      before: t.arg.string({ description: 'Exclusive.' }),
    },
    resolve: (channel, args, context) => loadHistory(context, channel, args),
  }),
  pins: t.field({
    type: [MessageType],
    description: 'In the order they were pinned. Empty without READ_MESSAGE_HISTORY.',
    resolve: async (channel, _, context) =>
      (await viewerMay(context, 'READ_MESSAGE_HISTORY', channel))
        ? context.rows.get(pinsOfChannel, channel.id)
        : [],
  }),
  unread: t.field({
    type: UnreadType,
    nullable: true,
    description: 'Null without an account.',
    resolve: async (channel, _, context) => {
      if (!(await context.viewer.ask('has account', ({ user }) => user !== null))) return null;
      if (!(await viewerMay(context, 'READ_MESSAGE_HISTORY', channel)))
        return { count: 0, oldestMessageId: null };
      return context.rows.get(unreadInChannel, keyOf(channel.id, context.viewer.user?.id ?? ''));
    },
  }),
}));

builder.prismaObjectField(UserType, 'mentions', (t) =>
  t.field({
    type: MessageConnection,
    nullable: true,
    description:
      'Messages that mention the user and that the viewer may read, latest edit or sending first. Null for a viewer who is not admitted.',
    args: {
      ...pageArguments(t.arg, MAX_MESSAGES_PAGE),
      guildId: t.arg.id({ description: 'Only in this guild.' }),
    },
    resolve: (user, args, context) => loadMentions(context, user.id, args),
  }),
);

builder.queryField('searchMessages', (t) =>
  t.field({
    type: MessageConnection,
    description: 'Among the messages that the viewer may read, newest first.',
    args: {
      ...pageArguments(t.arg, MAX_MESSAGES_PAGE),
      query: t.arg.string({
        required: true,
        description: 'Whole words that must all appear, in any case and order.',
      }),
      guildId: t.arg.id({ description: 'Only in this guild.' }),
      channelId: t.arg.id({ description: 'Only in this channel.' }),
    },
    resolve: (_, args, context) => searchMessages(context, args),
  }),
);
