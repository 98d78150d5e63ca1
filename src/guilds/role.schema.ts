import { builder } from '../graph/builder.js';
import { FOR_MEMBERS, GuildType } from './guild.schema.js';
import { BITS_DESCRIPTION, PermissionEnum } from './permission.schema.js';
import { toNames } from './permissions.js';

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
