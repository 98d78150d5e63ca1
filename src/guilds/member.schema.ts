import type { FieldMap } from '@pothos/core';
import { userById } from '../accounts/loaders.js';
import { UserType } from '../accounts/user.schema.js';
import type { GuildMember } from '../db/models.js';
import { builder } from '../graph/builder.js';
import {
  checkCursor,
  connectionType,
  pageArguments,
  pageOf,
  pageSize,
} from '../graph/connection.js';
import type { Context } from '../graph/context.js';
import { found } from '../graph/errors.js';
import { itself, mutation, type FieldBuilder } from '../graph/mutation.js';
import { after } from '../lib/maybe-promise.js';
import type { GuildAccess } from './guild-access.js';
import { FOR_MEMBERS, guildOf, GuildType } from './guild.schema.js';
import { guildById, loadMembers, loadMembership, MAX_MEMBERS_PAGE } from './loaders.js';
import { accessOfUser, setNickname } from './members.js';
import { RoleType } from './role.schema.js';

export async function accessOfMember(member: GuildMember, context: Context): Promise<GuildAccess> {
  return found(await accessOfUser(context, member), 'GuildMember');
}

export const GuildMemberType = builder.prismaObject('GuildMember', {
  description: "An account's place in a guild.",
  fields: (t) => ({
    guild: t.field({ type: GuildType, resolve: guildOf }),
    user: t.field({
      type: UserType,
      resolve: ({ userId }, _, { rows }) =>
        after(rows.get(userById, userId), (user) => found(user, 'User')),
    }),
    nickname: t.exposeString('nickname', { nullable: true }),
    roles: t.field({
      type: [RoleType],
      description: 'Lowest first, without @everyone.',
      resolve: ({ guildId, roleIds }, _, { rows }) =>
        after(
          rows.get(guildById, guildId),
          (guild) => guild?.roles.filter(({ id }) => roleIds.includes(id)) ?? [],
        ),
    }),
    joinedAt: t.expose('joinedAt', { type: 'DateTime' }),
  }),
});

const GuildMemberConnection = connectionType<GuildMember>('GuildMember', GuildMemberType);

builder.objectFields(GuildType, (t) => ({
  viewerMember: t.expose('member', {
    type: GuildMemberType,
    nullable: true,
    description: FOR_MEMBERS,
  }),
  member: t.field({
    type: GuildMemberType,
    nullable: true,
    description: 'Null unless both the viewer and the user are members.',
    args: { userId: t.arg.id({ required: true }) },
    resolve: ({ guild, member }, { userId }, { rows }) =>
      member && loadMembership(rows, guild.id, userId),
  }),
  members: t.field({
    type: GuildMemberConnection,
    nullable: true,
    description: `By user id, which is also the cursor. ${FOR_MEMBERS}`,
    args: pageArguments(t.arg, MAX_MEMBERS_PAGE),
    resolve: async ({ guild, member }, args, { rows }) => {
      if (!member) return null;
      const size = pageSize(args.first, MAX_MEMBERS_PAGE);
      const cursor = checkCursor(args.after, /^\d{1,30}$/);
      const members = await loadMembers(rows, guild.id, cursor ?? '', size + 1);
      return pageOf(members, size, cursor !== undefined, ({ userId }) => userId);
    },
  }),
}));

export function memberPayload(t: FieldBuilder<GuildMember>): FieldMap {
  return { member: t.field({ type: GuildMemberType, resolve: itself }) };
}

mutation('setNickname', {
  description: "One's own needs CHANGE_NICKNAME; that of a lower member, MANAGE_NICKNAMES.",
  input: (t) => ({
    guildId: t.id({ required: true }),
    userId: t.id({ required: true }),
    nickname: t.string({ description: 'Up to 32 characters. Null or absent removes it.' }),
  }),
  resolve: (input, context) => setNickname(context, input),
  payload: memberPayload,
});
