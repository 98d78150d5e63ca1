import type { Api } from '../api.js';
import { accountRoutes } from './account.js';
import { backupRoutes } from './backups.js';
import { guildRoutes } from './guilds.js';
import { instanceRoutes } from './instance.js';
import { permissionRoutes } from './permissions.js';
import { NOT_FOUND, rateHeaders, refusalReply, statusReply } from './replies.js';
import { reportRoutes } from './reports.js';
import { settingsRoutes } from './settings.js';
import { sysinfoRoutes } from './sysinfo.js';

/** The rest of /api is Decent's, /api/settings included. */
const OWN_PATHS = /^\/(me|guilds|reports|token|sysinfo|settings\/(presence|noguildinvite))(\/|$)/;

/** Any origin is safe, since no cookie is ever a credential. */
const CORS_HEADERS = {
  'Access-Control-Allow-Origin': '*',
  'Access-Control-Expose-Headers':
    'Retry-After, X-RateLimit-Limit, X-RateLimit-Remaining, X-RateLimit-Reset',
};

export const shinpuru: Api = {
  name: 'shinpuru',
  prefix: '/api',
  claims: (path) => OWN_PATHS.test(path),
  routes: [
    ...reportRoutes,
    ...guildRoutes,
    ...permissionRoutes,
    ...settingsRoutes,
    ...backupRoutes,
    ...accountRoutes,
    ...instanceRoutes,
    ...sysinfoRoutes,
  ],
  headers: ({ allowance }) =>
    allowance ? { ...CORS_HEADERS, ...rateHeaders(allowance) } : CORS_HEADERS,
  preflight: {
    status: 204,
    headers: {
      'Access-Control-Allow-Methods': 'GET, POST, DELETE',
      'Access-Control-Allow-Headers': 'Authorization, Authentication, Content-Type',
      'Access-Control-Max-Age': '86400',
    },
  },
  unmatched: (_, allowed) =>
    allowed.length === 0
      ? NOT_FOUND
      : statusReply(405, 'method not allowed', { Allow: allowed.join(', ') }),
  refused: refusalReply,
};
