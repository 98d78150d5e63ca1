import { userById } from '../accounts/loaders.js';
import { avatarUrlOf } from '../accounts/users.js';
import type { User } from '../db/models.js';
import type { Rows } from '../events/rows.js';
import type { Transaction } from '../events/writer.js';
import { found } from '../graph/errors.js';
import { loadServer } from '../graph/server-record.js';
import type { ChannelRow } from '../guilds/loaders.js';
import type { MessageRow } from './loaders.js';
import { NO_PERSONA } from './proxy/profile.js';

/** Freezes the author's details as they are now. */
export function composeMessage(
  tx: Transaction,
  author: User,
  fields: Pick<MessageRow, 'channelId' | 'text' | 'mentionedUserIds'> & Partial<MessageRow>,
): MessageRow {
  return {
    ...NO_PERSONA,
    id: tx.newId(),
    authorId: author.id,
    authorName: author.username,
    authorAvatarUrl: avatarUrlOf(author),
    authorFlair: author.flair,
    replyToId: null,
    idempotencyKey: null,
    pinnedAt: null,
    createdAt: tx.now,
    editedAt: null,
    reactions: [],
    ...fields,
  };
}

/** Stores messages of one guild, whose lock is held, and marks their channels read for their authors. */
export async function insertMessages(
  tx: Transaction,
  guildId: string,
  messages: readonly MessageRow[],
): Promise<void> {
  if (messages.length === 0) return;
  await tx.prisma.$executeRaw`
    /* prepared */ WITH sent AS (
      INSERT INTO "Message"
      SELECT * FROM jsonb_populate_recordset(NULL::"Message", ${JSON.stringify(messages)}::jsonb)
      RETURNING "id", "channelId", "authorId", "mentionedUserIds"
    ), mentions AS (
      INSERT INTO "Mention" ("messageId", "userId", "channelId", "mentionedAt")
      SELECT "id", unnest("mentionedUserIds"), "channelId", ${tx.nowMicros}::bigint FROM sent
    )
    INSERT INTO "ReadMark" ("userId", "channelId", "readUpTo")
    SELECT "authorId", "channelId", max("id") FROM sent GROUP BY 1, 2
    ON CONFLICT ("userId", "channelId") DO UPDATE SET "readUpTo" = excluded."readUpTo"`;

  for (const { id: messageId, channelId, mentionedUserIds } of messages) {
    const place = { guildId, channelId, messageId };
    tx.emit({ type: 'MessageCreated', ...place });
    for (const userId of mentionedUserIds) tx.emit({ type: 'MentionAdded', ...place, userId });
  }
}

/** Posts as the server's own user. Only the users named here count as mentioned. */
export async function postAsBot(
  tx: Transaction,
  rows: Rows,
  channel: ChannelRow,
  text: string,
  mentionedUserIds: string[] = [],
): Promise<void> {
  const bot = found(await rows.get(userById, (await loadServer(rows)).botUserId), 'User');
  await insertMessages(tx, channel.guildId, [
    composeMessage(tx, bot, { channelId: channel.id, text, mentionedUserIds }),
  ]);
}
