import type { Emote, ExternalMessage, Message, Upload } from '../db/models.js';
import { EVERYTHING, listLoader, onEach, rowLoader, type StaleAfter } from '../events/loader.js';

export interface ReactionRow {
  emoji: string;
  /** In the order they reacted. */
  userIds: string[];
}

export type MessageRow = Message & { reactions: ReactionRow[] };

export const MAX_MESSAGES_PAGE = 100;
export const MAX_UNREAD = 200;

/** How many of a channel's latest messages are cached. */
export const RECENT_MESSAGES = 51;

const COLUMNS = `message.*, coalesce((
    SELECT jsonb_agg(jsonb_build_object('emoji', "emoji", 'userIds', users) ORDER BY since)
    FROM (SELECT "emoji", jsonb_agg("userId" ORDER BY "createdAt") AS users, min("createdAt") AS since
          FROM "Reaction" WHERE "messageId" = message."id" GROUP BY 1) AS reaction
  ), '[]') AS reactions`;
const MESSAGES = `SELECT ${COLUMNS} FROM "Message" message`;

// With a plain "=", the planner may walk the primary key and skip other channels' messages, which
// is slow for a quiet channel. With ANY, only the index on both columns gives this order.
const IN_CHANNEL = '"channelId" = ANY(ARRAY[$1])';
const OLDEST_FIRST = 'ORDER BY "channelId", "id"';
const NEWEST_FIRST = 'ORDER BY "channelId" DESC, "id" DESC';

const MESSAGE_CHANGES = [
  'MessageUpdated',
  'MessageDeleted',
  'MessagePinned',
  'MessageUnpinned',
  'ReactionsUpdated',
] as const;

/** Cached messages still name a deleted member, and an import can bring that id back. */
const AFTER_IMPORT: StaleAfter = { SystemImported: () => EVERYTHING };

export const messageById = rowLoader<MessageRow>({
  sql: `${MESSAGES} WHERE "id" = $1`,
  staleAfter: {
    ...onEach(MESSAGE_CHANGES, ({ messageId }) => messageId),
    MessagesRewritten: () => EVERYTHING,
    ...AFTER_IMPORT,
  },
});

/** Newest first. */
export const recentMessages = listLoader<MessageRow>({
  sql: `${MESSAGES} WHERE ${IN_CHANNEL} ${NEWEST_FIRST} LIMIT ${RECENT_MESSAGES}`,
  staleAfter: {
    ...onEach(
      [...MESSAGE_CHANGES, 'MessageCreated', 'MessagesRewritten'],
      ({ channelId }) => channelId,
    ),
    ...AFTER_IMPORT,
  },
});

/** The key is the channel, two exclusive bounds and a count. The constant limit guides the planner. */
function between(order: string): string {
  return `SELECT ${COLUMNS} FROM (
    SELECT * FROM "Message" WHERE ${IN_CHANNEL} AND "id" > $2 AND "id" < $3
    ${order} LIMIT ${MAX_MESSAGES_PAGE + 1}) AS message LIMIT $4::int`;
}

export const oldestBetween = listLoader<MessageRow>({ sql: between(OLDEST_FIRST) });
export const newestBetween = listLoader<MessageRow>({ sql: between(NEWEST_FIRST) });

export const pinsOfChannel = listLoader<MessageRow>({
  sql: `${MESSAGES} WHERE "channelId" = $1 AND "pinnedAt" IS NOT NULL ORDER BY "pinnedAt"`,
});

export const messageByIdempotencyKey = rowLoader<MessageRow>({
  sql: `${MESSAGES} WHERE "authorId" = $1 AND "idempotencyKey" = $2`,
});

export interface Unread {
  count: number;
  oldestMessageId: string | null;
}

/** The key is the channel and the user. */
export const unreadInChannel = rowLoader<Unread>({
  sql: `SELECT count(*)::int AS count, min("id") AS "oldestMessageId" FROM (
          SELECT "id" FROM "Message"
          WHERE ${IN_CHANNEL} AND "id" > coalesce(
            (SELECT "readUpTo" FROM "ReadMark" WHERE "userId" = $2 AND "channelId" = $1), '')
          ${OLDEST_FIRST} LIMIT ${MAX_UNREAD}) AS unread`,
});

/** The key is the user, the channels joined by commas, a time and a message to stay below, and a count. */
export const mentionsOfUser = listLoader<MessageRow & { mentionedAt: bigint }>({
  sql: `SELECT ${COLUMNS}, "mentionedAt" FROM (
          SELECT * FROM "Mention"
          WHERE "userId" = $1 AND "channelId" = ANY(string_to_array($2, ','))
            AND ("mentionedAt", "messageId") < ($3::bigint, $4)
          ORDER BY "mentionedAt" DESC, "messageId" DESC LIMIT ${MAX_MESSAGES_PAGE + 1}) AS mention,
        LATERAL (SELECT * FROM "Message" WHERE "id" = mention."messageId" OFFSET 0) AS message
        LIMIT $5::int`,
});

/** The key is the words, the channels joined by commas, a message to stay below, and a count. */
export const messagesMatching = listLoader<MessageRow>({
  sql: `SELECT ${COLUMNS} FROM (
          SELECT "id" FROM (
            SELECT "id" FROM "Message"
            WHERE to_tsvector('simple', "text") @@ plainto_tsquery('simple', $1)
              AND "channelId" = ANY(string_to_array($2, ',')) AND "id" < $3 OFFSET 0) AS matching
          ORDER BY "id" DESC LIMIT $4::int) AS page,
        LATERAL (SELECT * FROM "Message" WHERE "id" = page."id" OFFSET 0) AS message`,
});

export const externalMessageById = rowLoader<ExternalMessage>({
  sql: 'SELECT * FROM "ExternalMessage" WHERE "id" = $1 OR "originalId" = $1',
});

export const emoteByShortcode = rowLoader<Emote>({
  sql: 'SELECT * FROM "Emote" WHERE "shortcode" = $1',
  staleAfter: { EmoteDeleted: ({ shortcode }) => shortcode },
});

export const emotesAfter = listLoader<Emote>({
  sql: 'SELECT * FROM "Emote" WHERE "shortcode" > $1 COLLATE "C" ORDER BY "shortcode" COLLATE "C" LIMIT $2::int',
});

export type UploadRow = Omit<Upload, 'data'> & { size: number };

export const uploadById = rowLoader<UploadRow>({
  sql: `SELECT "id", "uploaderId", "fileName", "contentType", "sha256", "createdAt",
          octet_length("data") AS size FROM "Upload" WHERE "id" = $1`,
});

export const uploadData = rowLoader<{ data: Uint8Array }>({
  sql: 'SELECT "data" FROM "Upload" WHERE "id" = $1',
});
