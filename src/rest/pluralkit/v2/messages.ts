import { MINUTE_MS } from '../../../lib/time.js';
import type { Route } from '../../api.js';
import { operation } from '../../bridge.js';
import { failure } from './errors.js';
import { MEMBER, memberJson, SYSTEM, systemJson, type Member, type System } from './models.js';
import { lookUp, type Lookup } from './references.js';

const ORIGINAL_ID_LIFETIME_MS = 30 * MINUTE_MS;

interface Message {
  id: string;
  timestamp: string;
  system: System | null;
  member: Member | null;
}

const messageById: Lookup<Message> = operation(
  `query ($id: ID!) {
    result: proxiedMessage(id: $id) {
      timestamp id original: originalId sender: senderId channel: channelId guild: guildId
      system { ${SYSTEM} }
      member { ${MEMBER} }
    }
  }`,
);

export const messageRoutes: Route[] = [
  {
    method: 'GET',
    path: '/messages/:id',
    async handle(request) {
      const { system, member, ...message } = await lookUp(request, 'Message', messageById);
      const isOld = Date.now() - Date.parse(message.timestamp) > ORIGINAL_ID_LIFETIME_MS;
      if (isOld && message.id !== request.params.id) throw failure('noMessage');
      return {
        json: {
          ...message,
          system: system && systemJson(system),
          member: member && { ...memberJson(member), system: undefined },
        },
      };
    },
  },
];
