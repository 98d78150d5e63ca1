import { builder } from '../graph/builder.js';
import { deletedId, itself, mutation } from '../graph/mutation.js';
import { FOR_MEMBERS, GuildType } from './guild.schema.js';
import { BITS_DESCRIPTION, PermissionEnum } from './permission.schema.js';
import { toNames } from './permissions.js';
import { createRole, deleteRole, updateRole } from './roles.js';

export const RoleType = builder.prismaObject('Role', {
  description: "Every member has @everyone, whose id is the guild's.",
  fields: (t) => ({
    id: t.exposeID('id'),
    name: t.exposeString('name'),
    color: t.exposeInt('color', { description: 'RGB as a number; 0 is none.' }),
    position: t.exposeInt('position', { description: 'Higher outranks lower. @everyone is 0.' }),
    hoist: t.exposeBoolean('hoist', { description: 'Whether clients list its members apart.' }),
    mentionable: t.exposeBoolean('mentionable'),
    permissions: t.field({ type: [PermissionEnum], resolve: (role) => toNames(role.permissions) }),
    permissionBits: t.exposeInt('permissions', { description: BITS_DESCRIPTION }),
  }),
});

builder.objectField(GuildType, 'roles', (t) =>
  t.field({
    type: [RoleType],
    nullable: true,
    description: `Lowest first. ${FOR_MEMBERS}`,
    resolve: ({ guild, member }) => member && guild.roles,
  }),
);

const ROLE_RULE = "Needs MANAGE_ROLES, and reaches only below the viewer's highest role.";

mutation('createRole', {
  description: `${ROLE_RULE} It can have only permissions that the viewer has.`,
  input: (t) => ({
    guildId: t.id({ required: true }),
    name: t.string({ required: true }),
    color: t.int(),
    hoist: t.boolean(),
    mentionable: t.boolean(),
    permissions: t.field({ type: [PermissionEnum] }),
    position: t.int({ description: '1 if absent. The roles from there up move up by one.' }),
  }),
  resolve: (input, context) => createRole(context, input),
  payload: (t) => ({ role: t.field({ type: RoleType, resolve: itself }) }),
});

mutation('updateRole', {
  description: `${ROLE_RULE} Only permissions that the viewer has can be changed.`,
  input: (t) => ({
    id: t.id({ required: true }),
    name: t.string(),
    color: t.int(),
    hoist: t.boolean(),
    mentionable: t.boolean(),
    permissions: t.field({ type: [PermissionEnum] }),
    position: t.int({ description: 'The roles in between close the gap.' }),
  }),
  resolve: (input, context) => updateRole(context, input),
  payload: (t) => ({ role: t.field({ type: RoleType, resolve: itself }) }),
});

mutation('deleteRole', {
  description: ROLE_RULE,
  input: (t) => ({ id: t.id({ required: true }) }),
  resolve: ({ id }, context) => deleteRole(context, id),
  payload: deletedId,
});
