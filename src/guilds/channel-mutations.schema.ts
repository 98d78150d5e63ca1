import type { FieldMap, InputFieldMap } from '@pothos/core';
import { builder } from '../graph/builder.js';
import { deletedId, mutation, type FieldBuilder, type InputBuilder } from '../graph/mutation.js';
import { findChannel } from './access.js';
import { ChannelType, ChannelTypeEnum } from './channel.schema.js';
import { createChannel, deleteChannel, updateChannel } from './channels.js';
import { setOverwrite } from './overwrites.js';
import { PermissionEnum } from './permission.schema.js';

/** The payload of a mutation that returns a channel's id. */
export function channelPayload(t: FieldBuilder<string>): FieldMap {
  return {
    channel: t.field({
      type: ChannelType,
      nullable: true,
      description: 'Null if the viewer can no longer see it.',
      resolve: (id, _, context) => findChannel(context, id),
    }),
  };
}

function channelFields(t: InputBuilder): InputFieldMap {
  return {
    topic: t.string({ description: 'Up to 1024 characters.' }),
    nsfw: t.boolean(),
    position: t.int(),
    bitrate: t.int(),
    userLimit: t.int(),
    parentId: t.id({ description: 'A category of the same guild.' }),
  };
}

function overwriteFields(t: InputBuilder): InputFieldMap {
  return {
    targetId: t.id({
      required: true,
      description: "A role's or a member's id. The guild's id is @everyone.",
    }),
    allow: t.field({ type: [PermissionEnum] }),
    deny: t.field({ type: [PermissionEnum] }),
  };
}

const OverwriteInput = builder.inputType('PermissionOverwriteInput', { fields: overwriteFields });

const NAME_RULE =
  'Up to 100 characters. In the home guild, channels with messages have unique names of letters, digits, "_" and "-".';

mutation('createChannel', {
  description: 'Needs MANAGE_CHANNELS.',
  input: (t) => ({
    ...channelFields(t),
    guildId: t.id({ required: true }),
    name: t.string({ required: true, description: NAME_RULE }),
    type: t.field({ type: ChannelTypeEnum, description: 'TEXT if absent.' }),
    overwrites: t.field({
      type: [OverwriteInput],
      description: "A copy of its category's if absent.",
    }),
  }),
  resolve: (input, context) => createChannel(context, input),
  payload: channelPayload,
});

mutation('updateChannel', {
  description: 'Needs MANAGE_CHANNELS in the channel.',
  input: (t) => ({
    ...channelFields(t),
    id: t.id({ required: true }),
    name: t.string({ description: NAME_RULE }),
  }),
  resolve: (input, context) => updateChannel(context, input),
  payload: channelPayload,
});

mutation('deleteChannel', {
  description:
    "Needs MANAGE_CHANNELS in the channel. Its messages go with it; a category's channels stay.",
  input: (t) => ({ id: t.id({ required: true }) }),
  resolve: ({ id }, context) => deleteChannel(context, id),
  payload: deletedId,
});

mutation('setPermissionOverwrite', {
  description:
    'Replaces the overwrite for one target; allowing and denying nothing removes it. Needs MANAGE_ROLES and each changed permission in the channel.',
  input: (t) => ({ ...overwriteFields(t), channelId: t.id({ required: true }) }),
  resolve: (input, context) => setOverwrite(context, input),
  payload: channelPayload,
});
