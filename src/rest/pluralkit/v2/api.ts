import { version } from '../../../lib/version.js';
import type { Api } from '../../api.js';
import { ANY_ORIGIN, noRoute, preflight } from '../statuses.js';
import { entryRoutes } from './entries.js';
import { generalFailure, refused } from './errors.js';
import { guildRoutes } from './guilds.js';
import { listRoutes } from './lists.js';
import { messageRoutes } from './messages.js';
import { rateHeaders } from './rates.js';
import { switchRoutes } from './switches.js';
import { systemRoutes } from './systems.js';

const HEADERS = {
  ...ANY_ORIGIN,
  'Access-Control-Expose-Headers':
    'X-PluralKit-Version, X-RateLimit-Limit, X-RateLimit-Remaining, X-RateLimit-Reset, X-RateLimit-Scope',
  'X-PluralKit-Version': `tutti/${version}`,
};

const V1_PATH = /^\/(s|m|a|msg)(\/|$)/;

export const pluralKitV2: Api = {
  name: 'pluralkit-v2',
  prefix: '/v2',
  routes: [
    ...systemRoutes,
    ...entryRoutes,
    ...listRoutes,
    ...switchRoutes,
    ...guildRoutes,
    ...messageRoutes,
  ],
  headers: (request) =>
    request.allowance ? { ...HEADERS, ...rateHeaders(request, request.allowance) } : HEADERS,
  preflight: preflight(200, 'Content-Type, Authorization, sentry-trace, User-Agent'),
  unmatched: ({ path }, allowed) =>
    V1_PATH.test(path)
      ? generalFailure(400, 'This path belongs to v1. Use it under /v1.')
      : noRoute(allowed, generalFailure),
  refused,
};
