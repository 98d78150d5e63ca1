import { builder } from '../graph/builder.js';
import { itself, mutation } from '../graph/mutation.js';
import { loadServer } from '../graph/server-record.js';
import { version } from '../lib/version.js';
import { updateServer } from './server-settings.js';

export const ServerType = builder.prismaObject('Server', {
  description: 'This installation. Its plain fields need no credential, even on a closed server.',
  entrance: true,
  fields: (t) => ({
    name: t.exposeString('name'),
    version: t.string({ resolve: () => version }),
    authorizationMessage: t.exposeString('authorizationMessage', {
      description: 'What to show a user who is not authorized yet.',
    }),
    requireAuthorization: t.exposeBoolean('requireAuthorization', {
      description: 'Whether only users whom an admin has authorized are let in.',
    }),
    useSecure: t.exposeBoolean('useSecure', { description: 'Whether clients should use TLS.' }),
    registrationOpen: t.boolean({
      resolve: (_, __, { services }) => services.policy.registrationOpen,
    }),
    uploadsEnabled: t.boolean({ resolve: (_, __, { services }) => services.policy.uploadsEnabled }),
  }),
});

builder.queryField('server', (t) =>
  t.field({ type: ServerType, open: true, resolve: (_, __, { rows }) => loadServer(rows) }),
);

mutation('updateServer', {
  description: 'For server admins.',
  input: (t) => ({
    name: t.string({ description: 'Up to 800 characters.' }),
    authorizationMessage: t.string({ description: 'Up to 800 characters.' }),
  }),
  resolve: (input, context) => updateServer(context, input),
  payload: (t) => ({ server: t.field({ type: ServerType, resolve: itself }) }),
});
