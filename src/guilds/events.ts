import type { GuildChange } from '../events/changes.js';
import type { Context } from '../graph/context.js';
import type { PresentedEvent, Presenter } from '../graph/subscriptions/feed.js';
import { after, type MaybePromise } from '../lib/maybe-promise.js';
import { findChannel } from './access.js';
import { guildEvents } from './event-types.schema.js';
import { accessOf, type GuildAccess } from './guild-access.js';
import { guildById, loadMembership, rolesById } from './loaders.js';
import { has } from './permissions.js';

/** Asks one thing about the viewer's access, so that those with the same answer share the event. */
function askAccess(
  { rows, viewer }: Context,
  guildId: string,
  key: string,
  test: (access: GuildAccess) => boolean,
): MaybePromise<boolean> {
  return viewer.ask(`${key} in ${guildId}`, ({ user }) =>
    after(accessOf(rows, guildId, user), (access) => access !== null && test(access)),
  );
}

export function viewerIsMember(context: Context, guildId: string): MaybePromise<boolean> {
  return askAccess(context, guildId, 'member', ({ member }) => member !== null);
}

async function presentChannelChange(
  change: Extract<GuildChange, { channelId: string }>,
  context: Context,
): Promise<PresentedEvent | null> {
  const { guildId, channelId } = change;
  const channel = await findChannel(context, channelId);
  if (change.type === 'ChannelCreated')
    return channel && guildEvents.ChannelCreated({ guildId, channel });
  const overwrites = change.overwritesBefore;
  const sawBefore = await askAccess(context, guildId, JSON.stringify(overwrites), (access) =>
    access.canView({ overwrites }),
  );
  if (channel)
    return guildEvents[sawBefore ? 'ChannelUpdated' : 'ChannelCreated']({ guildId, channel });
  return sawBefore ? guildEvents.ChannelDeleted(change) : null;
}

async function presentToMember(
  change: GuildChange,
  context: Context,
): Promise<PresentedEvent | null> {
  const { rows } = context;
  const { guildId } = change;
  switch (change.type) {
    case 'RoleCreated':
    case 'RoleUpdated': {
      const guild = await rows.get(guildById, guildId);
      const role = guild && rolesById(guild).get(change.roleId);
      return role ? guildEvents[change.type]({ guildId, role }) : null;
    }
    case 'RoleDeleted':
      return guildEvents.RoleDeleted(change);
    case 'GuildMemberJoined':
    case 'GuildMemberUpdated': {
      const member = await loadMembership(rows, guildId, change.userId);
      return member && guildEvents[change.type]({ guildId, member });
    }
    case 'GuildMemberLeft':
      return guildEvents.GuildMemberLeft(change);
    case 'InvitesUpdated': {
      const manages = await askAccess(context, guildId, 'manages', ({ permissions }) =>
        has(permissions, 'MANAGE_GUILD'),
      );
      return manages ? guildEvents.InvitesUpdated(change) : null;
    }
    default:
      return null;
  }
}

function presentGuildUpdate(
  guildId: string,
  context: Context,
): MaybePromise<PresentedEvent | null> {
  return after(
    askAccess(context, guildId, 'sees', ({ isVisible }) => isVisible),
    (sees) => (sees ? guildEvents.GuildUpdated({ guildId }) : null),
  );
}

export const presentGuildChange: Presenter = (change, context) => {
  switch (change.type) {
    case 'ChannelCreated':
    case 'ChannelUpdated':
    case 'ChannelDeleted':
      return presentChannelChange(change, context);
    case 'GuildUpdated':
      return presentGuildUpdate(change.guildId, context);
    case 'GuildMemberLeft':
    case 'GuildMemberJoined':
    case 'GuildMemberUpdated':
    case 'RoleCreated':
    case 'RoleUpdated':
    case 'RoleDeleted':
    case 'InvitesUpdated': {
      const isOwnLeaving = change.type === 'GuildMemberLeft' && context.viewer.is(change.userId);
      return after(isOwnLeaving || viewerIsMember(context, change.guildId), (may) => {
        if (may) return presentToMember(change, context);
        // Visitors to the home guild see no roles, but @everyone decides which channels they see.
        const isEveryone = change.type === 'RoleUpdated' && change.roleId === change.guildId;
        return isEveryone ? presentGuildUpdate(change.guildId, context) : null;
      });
    }
    default:
      return null;
  }
};
