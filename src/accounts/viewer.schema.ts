import { builder } from '../graph/builder.js';
import type { Identity } from '../graph/viewer.js';
import { UserType } from './user.schema.js';

const CredentialKind = builder.enumType('CredentialKind', {
  values: {
    NONE: { value: 'anonymous' },
    SESSION: { value: 'session' },
    API_TOKEN: { value: 'apiToken' },
    SYSTEM_TOKEN: { value: 'systemToken' },
  } as const,
});

export const ViewerType = builder.objectRef<Identity>('Viewer').implement({
  description: 'Whoever makes the request.',
  entrance: true,
  fields: (t) => ({
    credential: t.expose('kind', { type: CredentialKind }),
    admitted: t.boolean({
      description: 'False while the server requires an authorization that the viewer lacks.',
      resolve: ({ standing }) => standing === 'admitted',
    }),
    user: t.field({
      type: UserType,
      nullable: true,
      open: true,
      description: 'Null without a credential, and for a system token.',
      resolve: ({ user }) => user,
    }),
  }),
});

builder.queryField('viewer', (t) =>
  t.field({
    type: ViewerType,
    open: true,
    description: 'Works without a credential; fails with a wrong one.',
    resolve: (_, __, { viewer }) => {
      if (viewer.standing === 'badCredential') viewer.requireAdmission();
      return viewer.identity;
    },
  }),
);
