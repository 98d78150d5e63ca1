import type { Server, User } from '../db/models.js';
import type { UserChange } from '../events/changes.js';
import type { Context } from '../graph/context.js';
import { loadServer } from '../graph/server-record.js';
import { eventType, type PresentedEvent, type Presenter } from '../graph/subscriptions/feed.js';
import type { Identity } from '../graph/viewer.js';
import { userById } from './loaders.js';
import { ServerType } from './server.schema.js';
import { UserType } from './user.schema.js';
import { ViewerType } from './viewer.schema.js';

function userEvent(name: string, description: string): (shape: { user: User }) => PresentedEvent {
  return eventType<{ user: User }>(name, {
    description,
    fields: (t) => ({ user: t.expose('user', { type: UserType }) }),
  });
}

const userAdded = userEvent(
  'UserAdded',
  'A user registered or, on a closed server, was authorized.',
);
const userUpdated = userEvent('UserUpdated', "A user's details changed.");

const userRemoved = eventType<{ userId: string }>('UserRemoved', {
  description: 'An account was deleted or, on a closed server, lost its authorization.',
  fields: (t) => ({ userId: t.exposeID('userId') }),
});

const presenceUpdated = eventType<{ userId: string; online: boolean }>('PresenceUpdated', {
  description: "A user's first connection opened, or the last one closed.",
  fields: (t) => ({ userId: t.exposeID('userId'), online: t.exposeBoolean('online') }),
});

const serverUpdated = eventType<{ server: Server }>('ServerUpdated', {
  description: "The server's settings changed.",
  fields: (t) => ({ server: t.expose('server', { type: ServerType }) }),
});

const viewerUpdated = eventType<{ viewer: Identity }>('ViewerUpdated', {
  description: "The viewer's sessions, API token, system or invitations changed.",
  fields: (t) => ({ viewer: t.expose('viewer', { type: ViewerType }) }),
});

async function presentUserChange(
  change: UserChange,
  { rows, viewer }: Context,
): Promise<PresentedEvent | null> {
  const { userId } = change;
  const isClosed = (await loadServer(rows)).requireAuthorization;
  if (change.type === 'UserDeauthorized') {
    const mayKnow = viewer.standing === 'admitted' || viewer.is(userId);
    return isClosed && mayKnow ? userRemoved({ userId }) : null;
  }
  if (viewer.standing !== 'admitted') return null;
  if (change.type === 'UserDeleted') {
    return change.wasAuthorized || !isClosed ? userRemoved({ userId }) : null;
  }
  const user = await rows.get(userById, userId);
  if (!user || (isClosed && !user.authorized)) return null;
  switch (change.type) {
    case 'UserRegistered':
      return isClosed ? null : userAdded({ user });
    case 'UserAuthorized':
      return isClosed ? userAdded({ user }) : null;
    case 'UserUpdated':
      return userUpdated({ user });
    case 'AccountUpdated':
      return viewer.is(userId) ? viewerUpdated({ viewer: viewer.identity }) : null;
    case 'UserOnline':
    case 'UserOffline':
      return presenceUpdated({ userId, online: change.type === 'UserOnline' });
  }
}

/** The only presenter that viewers who are not admitted may be shown to. */
export const presentAccountChange: Presenter = (change, context) => {
  if (change.type === 'ServerUpdated') {
    return Promise.resolve(loadServer(context.rows)).then((server) => serverUpdated({ server }));
  }
  return 'userId' in change && !('guildId' in change) ? presentUserChange(change, context) : null;
};
