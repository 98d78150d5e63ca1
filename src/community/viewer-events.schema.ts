import { presentAccountChange } from '../accounts/events.schema.js';
import { holdPresence } from '../accounts/presence.js';
import { presentEmoteChange } from '../chat/emote.schema.js';
import { presentChatChange } from '../chat/events.schema.js';
import { topics } from '../events/topics.js';
import type { Context } from '../graph/context.js';
import { firstOf, subscription, ViewerEvent, type Scope } from '../graph/subscriptions/feed.js';
import { guildIdsOf } from '../guilds/access.js';
import { presentGuildChange } from '../guilds/events.js';
import { after, type MaybePromise } from '../lib/maybe-promise.js';
import { presentModerationChange } from '../moderation/events.schema.js';
import { presentSystemChange } from '../systems/events.schema.js';

const presentToAdmitted = firstOf(
  presentChatChange,
  presentAccountChange,
  presentGuildChange,
  presentSystemChange,
  presentModerationChange,
  presentEmoteChange,
);

function scopeOf({ rows, viewer }: Context, onlyGuildId: string | null): MaybePromise<Scope> {
  const { user, systemId } = viewer.identity;
  const followed: string[] = [topics.server, topics.people];
  if (user) followed.push(topics.user(user.id));
  if (systemId !== null && onlyGuildId === null) followed.push(topics.system(systemId));
  return after(guildIdsOf(rows, user), (guildIds) => {
    for (const id of guildIds) {
      if (id === (onlyGuildId ?? id)) followed.push(topics.guild(id), topics.chat(id));
    }
    return { topics: followed };
  });
}

subscription('viewerEvents', {
  description:
    'All that concerns the viewer: the server, its users, their own system, the home guild and every guild they are in, with all messages. A user is online while this is open. For a viewer who is not admitted it stays open and quiet.',
  type: ViewerEvent,
  open: true,
  args: (arg) => ({
    guildId: arg.id({ description: 'Leaves out the system and all other guilds.' }),
  }),
  feed: ({ guildId = null }) => ({
    scope: (context) => scopeOf(context, guildId),
    present(change, context) {
      if (guildId !== null && 'guildId' in change && change.guildId !== guildId) return null;
      return (context.viewer.standing === 'admitted' ? presentToAdmitted : presentAccountChange)(
        change,
        context,
      );
    },
    hold: ({ services, viewer: { user } }) => (user ? holdPresence(services, user.id) : undefined),
  }),
});
