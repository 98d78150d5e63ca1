import { keyOf } from '../events/loader.js';
import {
  checkCursor,
  idOf,
  pageOf,
  pageSize,
  SNOWFLAKE_CURSOR,
  type Page,
  type PageArguments,
} from '../graph/connection.js';
import type { Context } from '../graph/context.js';
import { invalidField } from '../graph/errors.js';
import { viewerMay } from '../guilds/access.js';
import type { ChannelRow } from '../guilds/loaders.js';
import { isPresent } from '../lib/collections.js';
import { after, type MaybePromise } from '../lib/maybe-promise.js';
import { readableChannels } from './access.js';
import {
  MAX_MESSAGES_PAGE,
  mentionsOfUser,
  messagesMatching,
  newestBetween,
  oldestBetween,
  RECENT_MESSAGES,
  recentMessages,
  type MessageRow,
} from './loaders.js';

/** Sorts after every id. */
const LAST_ID = '~';
const LAST_TIME = String(10n ** 18n);
const MAX_SEARCH_LENGTH = 200;

interface HistoryArguments extends PageArguments {
  last?: number | null;
  before?: string | null;
}

/** Pages by id, not by row, so a cursor outlives its message. Ids rise in commit order. */
export function loadHistory(
  context: Context,
  channel: ChannelRow,
  args: HistoryArguments,
): MaybePromise<Page<MessageRow>> {
  const { rows } = context;
  if (isPresent(args.first) && isPresent(args.last))
    throw invalidField(['last'], 'cannot be given with first');
  const low = checkCursor(args.after, SNOWFLAKE_CURSOR);
  const high = checkCursor(args.before, SNOWFLAKE_CURSOR, 'before');
  const fromOldest = isPresent(args.first) || (low !== undefined && !isPresent(args.last));
  const size = pageSize(args.first ?? args.last, MAX_MESSAGES_PAGE, fromOldest ? 'first' : 'last');

  function load(): MaybePromise<readonly MessageRow[]> {
    const isRecent =
      !fromOldest && low === undefined && high === undefined && size < RECENT_MESSAGES;
    if (isRecent) return rows.get(recentMessages, channel.id);
    return rows.get(
      fromOldest ? oldestBetween : newestBetween,
      keyOf(channel.id, low ?? '', high ?? LAST_ID, size + 1),
    );
  }

  return after(viewerMay(context, 'READ_MESSAGE_HISTORY', channel), (may) =>
    after(may ? load() : [], (messages): Page<MessageRow> => {
      if (fromOldest) return pageOf(messages, size, low !== undefined, idOf);
      const nodes = messages.slice(0, size).reverse();
      return {
        nodes,
        hasPreviousPage: messages.length > size,
        hasNextPage: high !== undefined,
        cursorOf: idOf,
      };
    }),
  );
}

export async function loadMentions(
  context: Context,
  userId: string,
  args: PageArguments & { guildId?: string | null },
): Promise<Page<MessageRow>> {
  const size = pageSize(args.first, MAX_MESSAGES_PAGE);
  const cursor = checkCursor(args.after, /^\d{1,18}:\d{19}$/);
  const [time = LAST_TIME, id = LAST_ID] = cursor?.split(':') ?? [];
  const channels = await readableChannels(context, args.guildId);
  const messages = await context.rows.get(
    mentionsOfUser,
    keyOf(userId, channels, time, id, size + 1),
  );
  return pageOf(
    messages,
    size,
    cursor !== undefined,
    (message) => `${message.mentionedAt}:${message.id}`,
  );
}

export async function searchMessages(
  context: Context,
  args: PageArguments & { query: string; guildId?: string | null; channelId?: string | null },
): Promise<Page<MessageRow>> {
  const size = pageSize(args.first, MAX_MESSAGES_PAGE);
  const cursor = checkCursor(args.after, SNOWFLAKE_CURSOR);
  if (args.query.length > MAX_SEARCH_LENGTH)
    throw invalidField(['query'], `must have at most ${MAX_SEARCH_LENGTH} characters`);
  const readable = (await readableChannels(context, args.guildId)).split(',');
  const channels = readable.filter((id) => id === (args.channelId ?? id)).join();
  const messages = await context.rows.get(
    messagesMatching,
    keyOf(args.query, channels, cursor ?? LAST_ID, size + 1),
  );
  return pageOf(messages, size, cursor !== undefined, idOf);
}
