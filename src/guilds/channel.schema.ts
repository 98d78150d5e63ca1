import { builder } from '../graph/builder.js';
import { after } from '../lib/maybe-promise.js';
import { timeOfSnowflake } from '../lib/time.js';
import { accessAsMember, accessGuild, findChannel } from './access.js';
import { CHANNEL_TYPES } from './channels.js';
import { FOR_MEMBERS, guildOf, GuildType } from './guild.schema.js';
import type { ChannelRow, Overwrite } from './loaders.js';
import { BITS_DESCRIPTION, PermissionEnum } from './permission.schema.js';
import { toNames } from './permissions.js';
import { loadServer } from '../graph/server-record.js';

export const ChannelTypeEnum = builder.enumType('ChannelType', {
  description: 'Only TEXT and NEWS channels hold messages. Tutti carries no voice.',
  values: CHANNEL_TYPES,
});

const OverwriteTarget = builder.enumType('OverwriteTarget', {
  values: ['ROLE', 'MEMBER'] as const,
});

const OverwriteType = builder.objectRef<Overwrite>('PermissionOverwrite').implement({
  description: "Changes a role's or a member's permissions in one channel.",
  fields: (t) => ({
    targetId: t.exposeID('targetId', { description: "A role's or a user's id." }),
    targetType: t.expose('targetType', { type: OverwriteTarget }),
    allow: t.field({ type: [PermissionEnum], resolve: ({ allow }) => toNames(allow) }),
    deny: t.field({ type: [PermissionEnum], resolve: ({ deny }) => toNames(deny) }),
    allowBits: t.exposeInt('allow', { description: BITS_DESCRIPTION }),
    denyBits: t.exposeInt('deny', { description: BITS_DESCRIPTION }),
  }),
});

export const ChannelType = builder.objectRef<ChannelRow>('Channel');

ChannelType.implement({
  description: 'Exists only for viewers who have VIEW_CHANNEL in it.',
  fields: (t) => ({
    id: t.exposeID('id'),
    type: t.expose('type', { type: ChannelTypeEnum }),
    name: t.exposeString('name'),
    topic: t.exposeString('topic', { nullable: true }),
    nsfw: t.exposeBoolean('nsfw'),
    position: t.exposeInt('position', { description: 'For sorting. Not unique.' }),
    bitrate: t.exposeInt('bitrate', { description: 'Only stored.' }),
    userLimit: t.exposeInt('userLimit', { description: 'Only stored.' }),
    guild: t.field({ type: GuildType, resolve: guildOf }),
    inHomeGuild: t.boolean({
      resolve: ({ guildId }, _, { rows }) =>
        after(loadServer(rows), (server) => server.homeGuildId === guildId),
    }),
    parent: t.field({
      type: ChannelType,
      nullable: true,
      description: 'Its category. Null if there is none that the viewer may see.',
      resolve: ({ parentId }, _, context) =>
        parentId === null ? null : findChannel(context, parentId),
    }),
    overwrites: t.field({
      type: [OverwriteType],
      nullable: true,
      description: FOR_MEMBERS,
      resolve: (channel, _, context) =>
        after(accessAsMember(context, channel.guildId), (access) => access && channel.overwrites),
    }),
    viewerPermissions: t.field({
      type: [PermissionEnum],
      resolve: (channel, _, context) =>
        after(accessGuild(context, channel.guildId), (access) =>
          toNames(access?.permissionsIn(channel) ?? 0),
        ),
    }),
    createdAt: t.field({ type: 'DateTime', resolve: ({ id }) => timeOfSnowflake(id) }),
  }),
});

builder.queryField('channel', (t) =>
  t.field({
    type: ChannelType,
    nullable: true,
    description: 'Null if there is none that the viewer may see.',
    args: { id: t.arg.id({ required: true }) },
    resolve: (_, { id }, context) => findChannel(context, id),
  }),
);

builder.objectFields(GuildType, (t) => ({
  channels: t.field({
    type: [ChannelType],
    description: 'Those that the viewer may see, oldest first.',
    resolve: (access) => access.guild.channels.filter((channel) => access.canView(channel)),
  }),
  afkChannel: t.field({
    type: ChannelType,
    nullable: true,
    description: 'Only stored. Null if there is none that the viewer may see.',
    resolve: ({ guild: { afkChannelId } }, _, context) =>
      afkChannelId === null ? null : findChannel(context, afkChannelId),
  }),
}));
