import { userById } from '../accounts/loaders.js';
import { UserType } from '../accounts/user.schema.js';
import { builder } from '../graph/builder.js';
import { spend } from '../graph/context.js';
import { found } from '../graph/errors.js';
import { findChannel } from '../guilds/access.js';
import { ChannelType } from '../guilds/channel.schema.js';
import { isPresent } from '../lib/collections.js';
import { after, all } from '../lib/maybe-promise.js';
import { findEntryIn, MEMBERS } from '../systems/access.js';
import { MemberType } from '../systems/member.schema.js';
import { findMessage } from './access.js';
import type { MessageRow, ReactionRow } from './loaders.js';

const ReactionType = builder.objectRef<ReactionRow>('Reaction').implement({
  fields: (t) => ({
    emoji: t.exposeString('emoji', {
      description: "An emoji, or an emote's shortcode between colons.",
    }),
    count: t.int({ resolve: ({ userIds }) => userIds.length }),
    userIds: t.exposeIDList('userIds', { description: 'In the order they reacted.' }),
    viewerReacted: t.boolean({
      resolve: ({ userIds }, _, { viewer }) => userIds.includes(viewer.user?.id ?? ''),
    }),
  }),
});

export const MessageType = builder.objectRef<MessageRow>('Message');

MessageType.implement({
  description:
    'For viewers who may see its channel. After its first minute it also needs READ_MESSAGE_HISTORY.',
  fields: (t) => ({
    id: t.exposeID('id', { description: 'Within a channel, ids rise in the order of sending.' }),
    channelId: t.exposeID('channelId'),
    channel: t.field({
      type: ChannelType,
      resolve: ({ channelId }, _, context) =>
        after(findChannel(context, channelId), (channel) => found(channel, 'Channel')),
    }),
    text: t.string({
      description: 'Without the proxy tags, unless the member keeps them.',
      resolve: ({ text }, _, context) => {
        spend(context, text.length / 100);
        return text;
      },
    }),
    displayName: t.string({
      description: "The member's proxy name, or else the account's name, as it was at sending.",
      resolve: ({ proxyName, authorName }) => proxyName ?? authorName,
    }),
    avatarUrl: t.string({
      description: "The member's proxy avatar, or else the account's, as it was at sending.",
      resolve: ({ proxyAvatarUrl, authorAvatarUrl }) => proxyAvatarUrl ?? authorAvatarUrl,
    }),
    authorId: t.exposeID('authorId', {
      description: 'The account that sent it, also when proxied.',
    }),
    author: t.field({
      type: UserType,
      nullable: true,
      description: 'Null once the account is deleted.',
      resolve: ({ authorId }, _, { rows }) => rows.get(userById, authorId),
    }),
    authorFlair: t.exposeString('authorFlair', {
      nullable: true,
      description: 'As it was at sending.',
    }),
    proxiedAs: t.field({
      type: MemberType,
      nullable: true,
      description: 'Null if it was not proxied, or the member is deleted.',
      resolve: ({ systemId, memberId }, _, { rows }) =>
        findEntryIn(rows, MEMBERS, systemId, memberId),
    }),
    replyToId: t.exposeID('replyToId', { nullable: true, description: 'Null if it is no reply.' }),
    replyTo: t.field({
      type: MessageType,
      nullable: true,
      description: 'Null if it is no reply, or the viewer can no longer read the original.',
      resolve: ({ replyToId }, _, context) => findMessage(context, replyToId),
    }),
    mentionedUserIds: t.exposeIDList('mentionedUserIds', {
      description: 'Users written as `<@id>` outside code, each once, in order.',
    }),
    mentionedUsers: t.field({
      type: [UserType],
      description: 'The same, without deleted accounts.',
      resolve: ({ mentionedUserIds }, _, { rows }) =>
        after(all(mentionedUserIds.map((id) => rows.get(userById, id))), (users) =>
          users.filter(isPresent),
        ),
    }),
    reactions: t.expose('reactions', {
      type: [ReactionType],
      description: 'In the order of first use.',
    }),
    createdAt: t.expose('createdAt', { type: 'DateTime' }),
    editedAt: t.expose('editedAt', {
      type: 'DateTime',
      nullable: true,
      description: 'Null if the text was never edited.',
    }),
    pinnedAt: t.expose('pinnedAt', {
      type: 'DateTime',
      nullable: true,
      description: 'Null unless it is pinned.',
    }),
  }),
});

builder.queryField('message', (t) =>
  t.field({
    type: MessageType,
    nullable: true,
    description: 'Null if there is none that the viewer may read.',
    args: { id: t.arg.id({ required: true }) },
    resolve: (_, { id }, context) => findMessage(context, id),
  }),
);
