import type { Route } from '../api.js';
import { operation } from '../bridge.js';
import { USER_FIELDS, userShape, type User } from './member-shapes.js';
import { OK, statusReply } from './replies.js';
import { route } from './requests.js';
import { NEVER } from './times.js';

interface ApiToken {
  createdAt: string;
  expiresAt: string;
  lastAccessAt: string | null;
  hits: number;
}

const API_TOKEN = 'apiToken { createdAt expiresAt lastAccessAt hits }';

function tokenShape({ createdAt, expiresAt, lastAccessAt, hits }: ApiToken): object {
  return { created: createdAt, expires: expiresAt, last_access: lastAccessAt ?? NEVER, hits };
}

const meQuery = operation<{ viewer: { user: User } }>(`{ viewer { user { ${USER_FIELDS} } } }`);

const tokenQuery = operation<{ viewer: { apiToken: ApiToken | null } }>(
  `{ viewer { ${API_TOKEN} } }`,
);

const createToken = operation<{ createApiToken: { apiToken: ApiToken; token: string } }>(
  `mutation { createApiToken { ${API_TOKEN} token } }`,
);

const deleteToken = operation('mutation { deleteApiToken { __typename } }');

export const accountRoutes: Route[] = [
  route('GET', '/me', async (caller) => {
    const { viewer } = await caller.run(meQuery);
    return { json: userShape(viewer.user) };
  }),

  route('GET', '/token', async (caller) => {
    const { apiToken } = (await caller.run(tokenQuery)).viewer;
    return apiToken ? { json: tokenShape(apiToken) } : statusReply(404, 'no token found');
  }),

  route('POST', '/token', async (caller) => {
    const { apiToken, token } = (await caller.run(createToken)).createApiToken;
    return { json: { ...tokenShape(apiToken), token } };
  }),

  route('DELETE', '/token', async (caller) => {
    await caller.run(deleteToken);
    return OK;
  }),
];
