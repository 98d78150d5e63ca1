import { builder } from '../graph/builder.js';
import { deletedId, mutation } from '../graph/mutation.js';
import { loadServer } from '../graph/server-record.js';
import { sessionById, sessionsOfUser } from './loaders.js';
import { sessionToken } from './session-tokens.js';
import { endSession, logout } from './sessions.js';
import { ViewerType } from './viewer.schema.js';

const SessionType = builder.prismaObject('Session', {
  description: 'A login. It ends after 30 days, used or not.',
  fields: (t) => ({
    id: t.id({
      description: 'Also its bearer token: keep it secret.',
      resolve: async ({ id }, _, { rows }) => sessionToken((await loadServer(rows)).secret, id),
    }),
    createdAt: t.expose('createdAt', { type: 'DateTime' }),
    expiresAt: t.expose('expiresAt', { type: 'DateTime' }),
  }),
});

builder.objectFields(ViewerType, (t) => ({
  session: t.field({
    type: SessionType,
    nullable: true,
    open: true,
    description: 'The one in use. Null for any other credential.',
    resolve: ({ sessionId }, _, { rows }) =>
      sessionId === null ? null : rows.get(sessionById, sessionId),
  }),
  sessions: t.field({
    type: [SessionType],
    nullable: true,
    description: 'Oldest first. Null unless the credential is a session.',
    resolve: ({ kind, user }, _, { rows }) =>
      kind === 'session' && user ? rows.get(sessionsOfUser, user.id) : null,
  }),
}));

mutation('logout', {
  description: 'Ends the session in use, and its subscriptions.',
  open: true,
  resolve: (_, context) => logout(context),
  payload: deletedId,
});

mutation('endSession', {
  description: "Ends one of the viewer's sessions. Needs a login.",
  input: (t) => ({ id: t.id({ required: true }) }),
  resolve: ({ id }, context) => endSession(context, id),
  payload: deletedId,
});
