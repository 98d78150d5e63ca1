import { userById } from '../accounts/loaders.js';
import { UserType } from '../accounts/user.schema.js';
import { ViewerType } from '../accounts/viewer.schema.js';
import { builder } from '../graph/builder.js';
import { found } from '../graph/errors.js';
import { deletedId, itself, mutation } from '../graph/mutation.js';
import { systemOf } from './access.js';
import {
  acceptInvitation,
  deleteInvitation,
  inviteToSystem,
  unlinkAccount,
} from './account-links.js';
import { linkExternalAccount, unlinkExternalAccount } from './external.js';
import {
  externalAccountsOfSystem,
  invitationsOfSystem,
  invitationsOfUser,
  usersOfSystem,
} from './loaders.js';
import { systemPayload, SystemType } from './system.schema.js';

const InvitationType = builder.prismaObject('SystemInvitation', {
  description: "An offer to become one of a system's accounts. Only the two sides see it.",
  fields: (t) => ({
    system: t.field({ type: SystemType, resolve: systemOf }),
    user: t.field({
      type: UserType,
      resolve: async ({ userId }, _, { rows }) => found(await rows.get(userById, userId), 'User'),
    }),
    createdAt: t.expose('createdAt', { type: 'DateTime' }),
  }),
});

builder.prismaObjectFields(SystemType, (t) => ({
  accounts: t.field({
    type: [UserType],
    privacy: 'owner',
    nullable: true,
    resolve: ({ id }, _, { rows }) => rows.get(usersOfSystem, id),
  }),
  externalAccountIds: t.idList({
    privacy: 'owner',
    nullable: true,
    description: 'Accounts on an outside service, such as Discord.',
    resolve: ({ id }, _, { rows }) => rows.get(externalAccountsOfSystem, id),
  }),
  invitations: t.field({
    type: [InvitationType],
    privacy: 'owner',
    nullable: true,
    resolve: ({ id }, _, { rows }) => rows.get(invitationsOfSystem, id),
  }),
}));

builder.objectField(ViewerType, 'systemInvitations', (t) =>
  t.field({
    type: [InvitationType],
    nullable: true,
    description: 'The latest 100, newest first. Null without an account.',
    resolve: ({ user }, _, { rows }) => user && rows.get(invitationsOfUser, user.id),
  }),
);

mutation('createSystemInvitation', {
  description: "Invites an account to own the viewer's system too. Needs a login.",
  input: (t) => ({ username: t.string({ required: true }) }),
  resolve: ({ username }, context) => inviteToSystem(context, username),
  payload: (t) => ({ invitation: t.field({ type: InvitationType, resolve: itself }) }),
});

mutation('acceptSystemInvitation', {
  description: 'For an invited account that has no system. Needs a login.',
  input: (t) => ({ systemId: t.id({ required: true }) }),
  resolve: ({ systemId }, context) => acceptInvitation(context, systemId),
  payload: systemPayload,
});

mutation('deleteSystemInvitation', {
  description: "Declines or withdraws an invitation. Returns the invited user's id.",
  input: (t) => ({ systemId: t.id({ required: true }), userId: t.id({ required: true }) }),
  resolve: ({ systemId, userId }, context) => deleteInvitation(context, systemId, userId),
  payload: deletedId,
});

mutation('unlinkAccount', {
  description:
    "Removes an account, not the last, from the viewer's system. This also replaces the token and withdraws all invitations. Needs a login.",
  input: (t) => ({ userId: t.id({ required: true }) }),
  resolve: ({ userId }, context) => unlinkAccount(context, userId),
  payload: (t) => ({
    system: t.expose('system', { type: SystemType }),
    token: t.string({
      nullable: true,
      description: 'The new system token, shown only now. Null if the viewer has left.',
      resolve: ({ system, token }, _, { viewer }) => (viewer.owns(system.id) ? token : null),
    }),
  }),
});

mutation('linkExternalAccount', {
  description: 'For server admins. An outside account id leads to the system, and grants nothing.',
  input: (t) => ({ systemId: t.id({ required: true }), accountId: t.id({ required: true }) }),
  resolve: (input, context) => linkExternalAccount(context, input),
  payload: systemPayload,
});

mutation('unlinkExternalAccount', {
  description: "For server admins and the system's accounts.",
  input: (t) => ({ accountId: t.id({ required: true }) }),
  resolve: ({ accountId }, context) => unlinkExternalAccount(context, accountId),
  payload: deletedId,
});
