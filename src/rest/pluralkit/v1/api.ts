import type { Refusal } from '../../../graph/errors.js';
import type { Api, Reply } from '../../api.js';
import { ANY_ORIGIN, noRoute, preflight, statusOf } from '../statuses.js';
import { memberRoutes } from './members.js';
import { switchRoutes } from './switches.js';
import { systemRoutes } from './systems.js';

/** Never JSON: some clients take any JSON object for a success. */
function failure(status: number, text: string): Reply {
  return { status, text };
}

function refused(refusal: Refusal): Reply {
  const { code, message, details } = refusal;
  const position = details.field?.at(-1);
  if (code === 'UNAUTHENTICATED') return { status: 401 };
  if (details.reason === 'NOT_YOURS') return failure(401, message);
  if (details.reason === 'REPEATED_MEMBER') return failure(400, 'members must not repeat an id.');
  if (code === 'NOT_FOUND' && typeof position === 'number') {
    return failure(400, `members.${position} is not a member of your system.`);
  }
  return failure(statusOf(refusal), message);
}

export const pluralKitV1: Api = {
  name: 'pluralkit-v1',
  prefix: '/v1',
  routes: [...memberRoutes, ...switchRoutes, ...systemRoutes],
  headers: () => ANY_ORIGIN,
  preflight: preflight(204, 'Content-Type, Authorization'),
  unmatched: (_, allowed) => noRoute(allowed, failure),
  refused,
};
