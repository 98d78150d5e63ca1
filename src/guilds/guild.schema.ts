import { userById } from '../accounts/loaders.js';
import { ServerType } from '../accounts/server.schema.js';
import { UserType } from '../accounts/user.schema.js';
import { ViewerType } from '../accounts/viewer.schema.js';
import { builder } from '../graph/builder.js';
import type { Context } from '../graph/context.js';
import { found } from '../graph/errors.js';
import { deletedId, mutation, type FieldBuilder } from '../graph/mutation.js';
import { isPresent } from '../lib/collections.js';
import { after, all, type MaybePromise } from '../lib/maybe-promise.js';
import { accessAsMember, accessGuild } from './access.js';
import type { GuildAccess } from './guild-access.js';
import { createGuild, deleteGuild, transferGuild, updateGuild } from './guilds.js';
import { memberCountOfGuild, membershipsOfUser } from './loaders.js';
import { PermissionEnum } from './permission.schema.js';
import { toNames } from './permissions.js';
import type { FieldMap } from '@pothos/core';

export const FOR_MEMBERS = 'Null for a viewer who is not a member.';

/** A guild is always resolved together with the viewer's access to it. */
export const GuildType = builder.objectRef<GuildAccess>('Guild').implement({
  description: 'A community with channels and roles. All but the home guild are for their members.',
  fields: (t) => ({
    id: t.id({ resolve: ({ guild }) => guild.id }),
    name: t.string({ resolve: ({ guild }) => guild.name }),
    description: t.string({ nullable: true, resolve: ({ guild }) => guild.description }),
    iconUrl: t.string({ nullable: true, resolve: ({ guild }) => guild.iconUrl }),
    isHome: t.exposeBoolean('isHome', { description: 'New users join it, and Decent shows it.' }),
    owner: t.field({
      type: UserType,
      resolve: ({ guild }, _, { rows }) =>
        after(rows.get(userById, guild.ownerId), (user) => found(user, 'User')),
    }),
    memberCount: t.int({
      resolve: ({ guild }, _, { rows }) => after(rows.get(memberCountOfGuild, guild.id), Number),
    }),
    afkTimeout: t.int({
      description: 'In seconds. Only stored.',
      resolve: ({ guild }) => guild.afkTimeout,
    }),
    verificationLevel: t.int({
      description: "Discord's 0 to 4. Only stored.",
      resolve: ({ guild }) => guild.verificationLevel,
    }),
    defaultMessageNotifications: t.int({
      description: '0 for all messages, 1 for mentions. Only stored.',
      resolve: ({ guild }) => guild.defaultMessageNotifications,
    }),
    viewerPermissions: t.field({
      type: [PermissionEnum],
      resolve: (access) => toNames(access.permissions),
    }),
    createdAt: t.field({ type: 'DateTime', resolve: ({ guild }) => guild.createdAt }),
  }),
});

/** For the guild of something that the viewer has already reached. */
export function guildOf(
  { guildId }: { guildId: string },
  _: unknown,
  context: Context,
): MaybePromise<GuildAccess> {
  return after(accessGuild(context, guildId), (access) => found(access, 'Guild'));
}

/** The payload of a mutation that returns a guild's id. */
export function guildPayload(t: FieldBuilder<string>): FieldMap {
  return {
    guild: t.field({
      type: GuildType,
      resolve: (guildId, _, context) => guildOf({ guildId }, _, context),
    }),
  };
}

builder.queryField('guild', (t) =>
  t.field({
    type: GuildType,
    nullable: true,
    description: 'Null if there is none that the viewer may see.',
    args: { id: t.arg.id({ required: true }) },
    resolve: (_, { id }, context) => accessGuild(context, id),
  }),
);

builder.prismaObjectField(ServerType, 'homeGuild', (t) =>
  t.field({
    type: GuildType,
    nullable: true,
    description: 'Null for a viewer who is not admitted.',
    resolve: (server, _, context) => accessGuild(context, server.homeGuildId),
  }),
);

builder.objectField(ViewerType, 'guilds', (t) =>
  t.field({
    type: [GuildType],
    nullable: true,
    description: 'In the order they were joined. Null without an account.',
    resolve: async ({ user }, _, context) => {
      if (!user) return null;
      const memberships = await context.rows.get(membershipsOfUser, user.id);
      const guilds = await all(memberships.map(({ guildId }) => accessAsMember(context, guildId)));
      return guilds.filter(isPresent);
    },
  }),
);

mutation('createGuild', {
  description: 'The viewer becomes its owner. It starts without channels.',
  input: (t) => ({
    name: t.string({ required: true, description: 'Up to 100 characters.' }),
    description: t.string(),
    iconUrl: t.string(),
  }),
  resolve: (input, context) => createGuild(context, input),
  payload: guildPayload,
});

mutation('updateGuild', {
  description: 'Needs MANAGE_GUILD.',
  input: (t) => ({
    id: t.id({ required: true }),
    name: t.string(),
    description: t.string(),
    iconUrl: t.string(),
    afkChannelId: t.id(),
    afkTimeout: t.int(),
    verificationLevel: t.int(),
    defaultMessageNotifications: t.int(),
  }),
  resolve: (input, context) => updateGuild(context, input),
  payload: guildPayload,
});

mutation('transferGuild', {
  description: 'The owner hands the guild to another member.',
  input: (t) => ({ id: t.id({ required: true }), ownerId: t.id({ required: true }) }),
  resolve: ({ id, ownerId }, context) => transferGuild(context, id, ownerId),
  payload: guildPayload,
});

mutation('deleteGuild', {
  description: 'For the owner. Deletes its channels, messages, reports and backups too.',
  input: (t) => ({ id: t.id({ required: true }) }),
  resolve: ({ id }, context) => deleteGuild(context, id),
  payload: deletedId,
});
