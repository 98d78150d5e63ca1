import type { Api } from '../api.js';
import { channelRoutes } from './channel-routes.js';
import { emoteRoutes } from './emote-routes.js';
import { errorReply, replyToRefusal } from './errors.js';
import { messageRoutes } from './message-routes.js';
import { pinRoutes } from './pin-routes.js';
import { serverRoutes } from './server-routes.js';
import { sessionRoutes } from './session-routes.js';
import { serveSocket } from './socket.js';
import { downloadRoute, uploadRoute } from './upload-routes.js';
import { userRoutes } from './user-routes.js';

const ANY_ORIGIN = { 'Access-Control-Allow-Origin': '*' };

const conventions: Pick<Api, 'headers' | 'preflight' | 'unmatched' | 'refused'> = {
  headers: () => ANY_ORIGIN,
  preflight: {
    status: 204,
    headers: {
      'Access-Control-Allow-Methods': 'GET, HEAD, POST, PUT, PATCH, DELETE, OPTIONS',
      'Access-Control-Allow-Headers': 'X-Session-ID, Content-Type, Authorization',
      'Access-Control-Max-Age': 7200,
    },
  },
  unmatched: () => errorReply('NOT_FOUND', 'There is no such route.'),
  refused: replyToRefusal,
};

/** Answers for all of /api that no API before it claims. */
export const decent: Api = {
  ...conventions,
  name: 'decent',
  prefix: '/api',
  routes: [
    ...messageRoutes,
    ...channelRoutes,
    ...pinRoutes,
    ...userRoutes,
    ...sessionRoutes,
    ...emoteRoutes,
    ...serverRoutes,
    uploadRoute,
  ],
  onSocket: serveSocket,
};

export const uploads: Api = {
  ...conventions,
  name: 'uploads',
  prefix: '/uploads',
  routes: [downloadRoute],
};
