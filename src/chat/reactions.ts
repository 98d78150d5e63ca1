import type { Rows } from '../events/rows.js';
import type { Context } from '../graph/context.js';
import { found, invalidField } from '../graph/errors.js';
import { checkLimit } from '../graph/limit-errors.js';
import { writeMessage } from './access.js';
import { emoteByShortcode, messageById, type MessageRow } from './loaders.js';

interface ReactionInput {
  messageId: string;
  emoji: string;
}

const MESSAGE_FIELD = ['input', 'messageId'];
const MAX_EMOJI_LENGTH = 32;
const graphemes = new Intl.Segmenter('en');

async function isEmoji(rows: Rows, emoji: string): Promise<boolean> {
  const shortcode = /^:([\w-]+):$/.exec(emoji)?.[1];
  if (shortcode !== undefined) return (await rows.get(emoteByShortcode, shortcode)) !== null;
  return (
    emoji.length <= MAX_EMOJI_LENGTH &&
    /\p{Extended_Pictographic}|\p{Regional_Indicator}|\u20E3/u.test(emoji) &&
    [...graphemes.segment(emoji)].length === 1
  );
}

export function addReaction(
  context: Context,
  { messageId, emoji }: ReactionInput,
): Promise<MessageRow> {
  return writeMessage(
    context,
    messageId,
    MESSAGE_FIELD,
    async ({ tx, access, actor, channel, message, place }) => {
      access.require('ADD_REACTIONS', channel);
      if (!message.reactions.some((reaction) => reaction.emoji === emoji)) {
        if (!(await isEmoji(context.rows, emoji))) {
          throw invalidField(
            ['input', 'emoji'],
            "must be one emoji, or an emote's shortcode between colons",
          );
        }
        checkLimit('reactionsPerMessage', message.reactions.length + 1);
      }
      const { count } = await tx.prisma.reaction.createMany({
        data: { messageId, emoji, userId: actor.id, createdAt: tx.nowMicros },
        skipDuplicates: true,
      });
      if (count > 0) tx.emit({ type: 'ReactionsUpdated', ...place });
      return found(await tx.rows.get(messageById, messageId), 'Message');
    },
  );
}

export function removeReaction(
  context: Context,
  { messageId, emoji, userId }: ReactionInput & { userId?: string | null },
): Promise<MessageRow> {
  return writeMessage(
    context,
    messageId,
    MESSAGE_FIELD,
    async ({ tx, access, actor, channel, place }) => {
      const reactor = userId ?? actor.id;
      if (reactor !== actor.id) access.require('MANAGE_MESSAGES', channel);
      const { count } = await tx.prisma.reaction.deleteMany({
        where: { messageId, emoji, userId: reactor },
      });
      if (count > 0) tx.emit({ type: 'ReactionsUpdated', ...place });
      return found(await tx.rows.get(messageById, messageId), 'Message');
    },
  );
}
