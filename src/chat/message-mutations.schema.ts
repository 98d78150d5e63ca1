import type { FieldMap } from '@pothos/core';
import { deletedId, itself, mutation, type FieldBuilder } from '../graph/mutation.js';
import { channelPayload } from '../guilds/channel-mutations.schema.js';
import type { MessageRow } from './loaders.js';
import { MessageType } from './message.schema.js';
import { deleteMessage, markChannelRead, setMessageMember, updateMessage } from './messages.js';
import { setPinned } from './pins.js';
import { addReaction, removeReaction } from './reactions.js';
import { sendMessage } from './send.js';

function messagePayload(t: FieldBuilder<MessageRow>): FieldMap {
  return { message: t.field({ type: MessageType, resolve: itself }) };
}

mutation('sendMessage', {
  description:
    "Needs SEND_MESSAGES. The text is matched against the sender's proxy tags, then autoproxy. Marks the channel read.",
  input: (t) => ({
    channelId: t.id({ required: true }),
    text: t.string({ required: true, description: 'Up to 102,400 characters.' }),
    memberId: t.id({
      description: 'Sends the text unchanged as this member, or, given null, as the account.',
    }),
    replyToId: t.id({ description: 'A message in the same channel.' }),
    idempotencyKey: t.string({
      description:
        "Up to 100 characters. While the sender's message with this key exists, it is returned and nothing is sent.",
    }),
  }),
  resolve: (input, context) => sendMessage(context, input),
  payload: messagePayload,
});

mutation('updateMessage', {
  description:
    'For the author, with SEND_MESSAGES. The new text is not matched against proxy tags.',
  input: (t) => ({ id: t.id({ required: true }), text: t.string({ required: true }) }),
  resolve: (input, context) => updateMessage(context, input),
  payload: messagePayload,
});

mutation('setMessageMember', {
  description: 'For the author, with SEND_MESSAGES. Changes who a message is from.',
  input: (t) => ({
    id: t.id({ required: true }),
    memberId: t.id({ description: "One of the viewer's members. Null or absent is the account." }),
  }),
  resolve: ({ id, memberId }, context) => setMessageMember(context, id, memberId),
  payload: messagePayload,
});

mutation('deleteMessage', {
  description: 'For the author, and for those with MANAGE_MESSAGES.',
  input: (t) => ({ id: t.id({ required: true }) }),
  resolve: ({ id }, context) => deleteMessage(context, id),
  payload: deletedId,
});

for (const [name, pinned] of [
  ['pinMessage', true],
  ['unpinMessage', false],
] as const) {
  mutation(name, {
    description: 'Needs MANAGE_MESSAGES.',
    input: (t) => ({ id: t.id({ required: true }) }),
    resolve: ({ id }, context) => setPinned(context, id, pinned),
    payload: messagePayload,
  });
}

mutation('addReaction', {
  description: 'Needs ADD_REACTIONS. Adding it again changes nothing.',
  input: (t) => ({
    messageId: t.id({ required: true }),
    emoji: t.string({
      required: true,
      description: "One emoji, or an emote's shortcode between colons.",
    }),
  }),
  resolve: (input, context) => addReaction(context, input),
  payload: messagePayload,
});

mutation('removeReaction', {
  description: 'Removing one that is not there changes nothing.',
  input: (t) => ({
    messageId: t.id({ required: true }),
    emoji: t.string({ required: true }),
    userId: t.id({ description: "The viewer's if absent. Another's needs MANAGE_MESSAGES." }),
  }),
  resolve: (input, context) => removeReaction(context, input),
  payload: messagePayload,
});

mutation('markChannelRead', {
  description: 'Marks all of its messages so far as read by the viewer.',
  input: (t) => ({ channelId: t.id({ required: true }) }),
  resolve: ({ channelId }, context) => markChannelRead(context, channelId),
  payload: channelPayload,
});
