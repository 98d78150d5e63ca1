import { deletedId, mutation } from '../graph/mutation.js';
import { guildPayload } from '../guilds/guild.schema.js';
import { memberPayload } from '../guilds/member.schema.js';
import { changeRoles } from '../guilds/members.js';
import { requireRules } from './access.js';
import { joinGuild, leaveGuild } from './membership.js';

mutation('joinGuild', {
  description: 'Uses an invite. For a member it changes nothing.',
  input: (t) => ({ code: t.id({ required: true }) }),
  resolve: ({ code }, context) => joinGuild(context, code),
  payload: guildPayload,
});

mutation('leaveGuild', {
  description:
    "Gives up the viewer's roles and overwrites too. Not for the owner. Returns the guild's id.",
  input: (t) => ({ id: t.id({ required: true }) }),
  resolve: ({ id }, context) => leaveGuild(context, id),
  payload: deletedId,
});

for (const change of ['grant', 'revoke'] as const) {
  const limit =
    change === 'grant'
      ? ' The viewer must have every permission of the roles, and every domain that their rules allow.'
      : '';
  mutation(`${change}Roles`, {
    description: `Needs MANAGE_ROLES. The roles, and any member but the viewer, must be below the viewer's highest role.${limit}`,
    input: (t) => ({
      guildId: t.id({ required: true }),
      userId: t.id({ required: true }),
      roleIds: t.idList({ required: true }),
    }),
    resolve: (input, context) =>
      changeRoles(context, input, change, (access, { rules }) =>
        requireRules(context, access, rules),
      ),
    payload: memberPayload,
  });
}
