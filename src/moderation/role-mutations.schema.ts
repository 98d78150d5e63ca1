// Here, and not with the guilds, because roles also carry moderation rules.
import { deletedId, itself, mutation } from '../graph/mutation.js';
import { memberPayload } from '../guilds/member.schema.js';
import { changeRoles } from '../guilds/members.js';
import { PermissionEnum } from '../guilds/permission.schema.js';
import { RoleType } from '../guilds/role.schema.js';
import { createRole, deleteRole, updateRole } from '../guilds/roles.js';
import { gainCheck } from './access.js';

const ROLE_RULE = "Needs MANAGE_ROLES, and reaches only below the viewer's highest role.";
const NO_GAIN = 'Nobody may gain by it a permission or domain that the viewer lacks.';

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
  description: `${ROLE_RULE} Only permissions that the viewer has can be changed. ${NO_GAIN}`,
  input: (t) => ({
    id: t.id({ required: true }),
    name: t.string(),
    color: t.int(),
    hoist: t.boolean(),
    mentionable: t.boolean(),
    permissions: t.field({ type: [PermissionEnum] }),
    position: t.int({ description: 'The roles in between close the gap.' }),
  }),
  resolve: (input, context) => updateRole(context, input, gainCheck(context)),
  payload: (t) => ({ role: t.field({ type: RoleType, resolve: itself }) }),
});

mutation('deleteRole', {
  description: `${ROLE_RULE} ${NO_GAIN}`,
  input: (t) => ({ id: t.id({ required: true }) }),
  resolve: ({ id }, context) => deleteRole(context, id, gainCheck(context)),
  payload: deletedId,
});

for (const change of ['grant', 'revoke'] as const) {
  mutation(`${change}Roles`, {
    description: `Needs MANAGE_ROLES. The roles, and any member but the viewer, must be below the viewer's highest role. ${NO_GAIN}`,
    input: (t) => ({
      guildId: t.id({ required: true }),
      userId: t.id({ required: true }),
      roleIds: t.idList({ required: true }),
    }),
    resolve: (input, context) => changeRoles(context, input, change, gainCheck(context)),
    payload: memberPayload,
  });
}
