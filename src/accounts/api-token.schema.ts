import { builder } from '../graph/builder.js';
import { mutation } from '../graph/mutation.js';
import { loadApiToken } from './api-token-usage.js';
import { createApiToken, deleteApiToken } from './api-tokens.js';
import { ViewerType } from './viewer.schema.js';

const ApiTokenType = builder.prismaObject('ApiToken', {
  description: 'Does all that a login does, except manage passwords, sessions and system tokens.',
  fields: (t) => ({
    createdAt: t.expose('createdAt', { type: 'DateTime' }),
    expiresAt: t.expose('expiresAt', { type: 'DateTime' }),
    hits: t.exposeInt('hits', {
      description: 'Requests made with it. Other nodes report within seconds.',
    }),
    lastAccessAt: t.expose('lastAccessAt', {
      type: 'DateTime',
      nullable: true,
      description: 'Null if never used.',
    }),
  }),
});

builder.objectField(ViewerType, 'apiToken', (t) =>
  t.field({
    type: ApiTokenType,
    nullable: true,
    description: 'Null if the user has none.',
    resolve: ({ user }, _, { services }) => user && loadApiToken(services, user.id),
  }),
);

mutation('createApiToken', {
  description: "Replaces the viewer's API token with a new one that lasts a year.",
  resolve: (_, context) => createApiToken(context),
  payload: (t) => ({
    apiToken: t.expose('row', { type: ApiTokenType }),
    token: t.exposeString('token', { description: 'Shown only now.' }),
  }),
});

mutation('deleteApiToken', {
  description: "Revokes the viewer's API token, if there is one.",
  resolve: (_, context) => deleteApiToken(context),
  payload: (t) => ({ existed: t.exposeBoolean('existed') }),
});
