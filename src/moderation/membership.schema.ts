import { deletedId, mutation } from '../graph/mutation.js';
import { guildPayload } from '../guilds/guild.schema.js';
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
