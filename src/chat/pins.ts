import type { Context } from '../graph/context.js';
import { conflict } from '../graph/errors.js';
import { checkLimit } from '../graph/limit-errors.js';
import { writeMessage } from './access.js';
import type { MessageRow } from './loaders.js';

export function setPinned(context: Context, id: string, pinned: boolean): Promise<MessageRow> {
  return writeMessage(
    context,
    id,
    ['input', 'id'],
    async ({ tx, access, channel, message, place }) => {
      access.require('MANAGE_MESSAGES', channel);
      if (pinned === (message.pinnedAt !== null)) {
        throw conflict('ALREADY_DONE', `The message is ${pinned ? 'already' : 'not'} pinned.`);
      }
      if (pinned) {
        const pins = await tx.prisma.message.count({
          where: { channelId: channel.id, pinnedAt: { not: null } },
        });
        checkLimit('pinsPerChannel', pins + 1);
      }
      const pinnedAt = pinned ? tx.nowMicros : null;
      await tx.prisma.message.update({ where: { id }, data: { pinnedAt } });
      tx.emit({ type: pinned ? 'MessagePinned' : 'MessageUnpinned', ...place });
      return { ...message, pinnedAt };
    },
  );
}
