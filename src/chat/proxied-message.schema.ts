import type { ExternalMessage } from '../db/models.js';
import { builder } from '../graph/builder.js';
import type { Context } from '../graph/context.js';
import { itself, mutation } from '../graph/mutation.js';
import { loadChannel } from '../guilds/loaders.js';
import { timeOfSnowflake } from '../lib/time.js';
import { findEntryIn, loadSystem, MEMBERS } from '../systems/access.js';
import { recordExternalMessage } from '../systems/external.js';
import { MemberType } from '../systems/member.schema.js';
import { SystemType } from '../systems/system.schema.js';
import { mayRead } from './access.js';
import { externalMessageById, messageById } from './loaders.js';

async function findProxiedMessage(context: Context, id: string): Promise<ExternalMessage | null> {
  const { rows, viewer } = context;
  const message = await rows.get(messageById, id);
  const channel = message && (await loadChannel(rows, message.channelId));
  if (!channel) return rows.get(externalMessageById, id);
  const { systemId, memberId, authorId: senderId, channelId } = message;
  if (systemId === null || !(viewer.owns(systemId) || (await mayRead(context, message))))
    return null;
  return { id, originalId: id, senderId, channelId, guildId: channel.guildId, systemId, memberId };
}

const ProxiedMessageType = builder.objectRef<ExternalMessage>('ProxiedMessage').implement({
  description:
    'Who sent a proxied message, here or on an outside service. It never holds the text.',
  fields: (t) => ({
    id: t.exposeID('id'),
    originalId: t.exposeID('originalId', {
      nullable: true,
      description: 'The message that it replaced, if known. The same as `id` on this server.',
    }),
    senderId: t.exposeID('senderId'),
    channelId: t.exposeID('channelId'),
    guildId: t.exposeID('guildId', { nullable: true, description: 'Null if it was not recorded.' }),
    timestamp: t.field({
      type: 'DateTime',
      description: 'Read from its id.',
      resolve: ({ id }) => timeOfSnowflake(id),
    }),
    member: t.field({
      type: MemberType,
      nullable: true,
      description: 'Null once the member is deleted.',
      resolve: ({ systemId, memberId }, _, { rows }) =>
        findEntryIn(rows, MEMBERS, systemId, memberId),
    }),
    system: t.field({
      type: SystemType,
      nullable: true,
      description: 'Null once the member is deleted.',
      resolve: async ({ systemId, memberId }, _, { rows }) =>
        (await findEntryIn(rows, MEMBERS, systemId, memberId)) && loadSystem(rows, systemId),
    }),
  }),
});

builder.queryField('proxiedMessage', (t) =>
  t.field({
    type: ProxiedMessageType,
    nullable: true,
    description:
      "One of this server is for its readers and its system's owner; an outside one is for anyone.",
    args: { id: t.arg.id({ required: true, description: "The message's id, or its original's." }) },
    resolve: (_, { id }, context) => findProxiedMessage(context, id),
  }),
);

mutation('recordExternalMessage', {
  description: 'For server admins. Records a message that was proxied on an outside service.',
  input: (t) => ({
    id: t.id({ required: true }),
    originalId: t.id(),
    senderId: t.id({ required: true }),
    channelId: t.id({ required: true }),
    guildId: t.id(),
    memberId: t.id({ required: true }),
  }),
  resolve: (input, context) => recordExternalMessage(context, input),
  payload: (t) => ({ proxiedMessage: t.field({ type: ProxiedMessageType, resolve: itself }) }),
});
