import { userById } from '../accounts/loaders.js';
import { UserType } from '../accounts/user.schema.js';
import { builder } from '../graph/builder.js';
import { found } from '../graph/errors.js';
import { deletedId, itself, mutation } from '../graph/mutation.js';
import { after } from '../lib/maybe-promise.js';
import { FOR_MEMBERS, GuildType } from './guild.schema.js';
import { createInvite, deleteInvite, isLive, loadLiveInvite } from './invites.js';
import { guildById, invitesOfGuild, memberCountOfGuild, type GuildRow } from './loaders.js';
import { has } from './permissions.js';
import { RoleType } from './role.schema.js';

const GuildPreviewType = builder.objectRef<GuildRow>('GuildPreview').implement({
  description: 'What an invite tells about its guild.',
  fields: (t) => ({
    id: t.exposeID('id'),
    name: t.exposeString('name'),
    description: t.exposeString('description', { nullable: true }),
    iconUrl: t.exposeString('iconUrl', { nullable: true }),
    ownerId: t.exposeID('ownerId'),
    memberCount: t.int({
      resolve: ({ id }, _, { rows }) => after(rows.get(memberCountOfGuild, id), Number),
    }),
    everyoneRole: t.field({
      type: RoleType,
      // Its moderation rules are for members.
      resolve: ({ roles }) => ({ ...found(roles[0], 'Role'), rules: [] }),
    }),
    createdAt: t.expose('createdAt', { type: 'DateTime' }),
  }),
});

export const InviteType = builder.prismaObject('Invite', {
  description: 'Whoever knows its code can see it and join the guild.',
  fields: (t) => ({
    code: t.exposeID('code'),
    guild: t.field({
      type: GuildPreviewType,
      resolve: async ({ guildId }, _, { rows }) =>
        found(await rows.get(guildById, guildId), 'Guild'),
    }),
    creator: t.field({
      type: UserType,
      nullable: true,
      description: 'Null once the account is deleted.',
      resolve: ({ creatorId }, _, { rows }) =>
        creatorId === null ? null : rows.get(userById, creatorId),
    }),
    uses: t.exposeInt('uses'),
    maxUses: t.exposeInt('maxUses', { nullable: true, description: 'Null is no limit.' }),
    createdAt: t.expose('createdAt', { type: 'DateTime' }),
    expiresAt: t.expose('expiresAt', {
      type: 'DateTime',
      nullable: true,
      description: 'Null is never.',
    }),
  }),
});

builder.queryField('invite', (t) =>
  t.field({
    type: InviteType,
    nullable: true,
    description: 'Null if it is unknown, expired or used up.',
    args: { code: t.arg.id({ required: true }) },
    resolve: (_, { code }, { rows }) => loadLiveInvite(rows, code),
  }),
);

builder.objectField(GuildType, 'invites', (t) =>
  t.field({
    type: [InviteType],
    nullable: true,
    description: `The usable ones, oldest first: all with MANAGE_GUILD, else the viewer's own. ${FOR_MEMBERS}`,
    resolve: async ({ guild, member, permissions }, _, { rows }) => {
      if (!member) return null;
      const seesAll = has(permissions, 'MANAGE_GUILD');
      const invites = await rows.get(invitesOfGuild, guild.id);
      return invites.filter(
        (invite) => isLive(invite) && (seesAll || invite.creatorId === member.userId),
      );
    },
  }),
);

mutation('createInvite', {
  description: 'Needs CREATE_INSTANT_INVITE.',
  input: (t) => ({
    guildId: t.id({ required: true }),
    maxUses: t.int({ description: 'No limit if absent.' }),
    durationSeconds: t.int({ description: 'Never expires if absent.' }),
  }),
  resolve: (input, context) => createInvite(context, input),
  payload: (t) => ({ invite: t.field({ type: InviteType, resolve: itself }) }),
});

mutation('deleteInvite', {
  description: 'For its creator, and for members with MANAGE_GUILD.',
  input: (t) => ({ code: t.id({ required: true }) }),
  resolve: ({ code }, context) => deleteInvite(context, code),
  payload: deletedId,
});
