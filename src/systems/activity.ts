import type { Transaction } from '../events/writer.js';

/** Counts one message for each time that a member's id appears. */
export async function countMessages(tx: Transaction, memberIds: readonly string[]): Promise<void> {
  if (memberIds.length === 0) return;
  // Sorted, so that writes in different guilds lock these rows in the same order.
  await tx.prisma.$executeRaw`
    /* prepared */
    INSERT INTO "MemberActivity" AS activity ("memberId", "messageCount", "lastMessageAt")
    SELECT id, count(*), ${tx.nowMicros}::bigint FROM unnest(${memberIds}::text[]) id GROUP BY id ORDER BY id
    ON CONFLICT ("memberId") DO UPDATE
    SET "messageCount" = least(activity."messageCount"::bigint + excluded."messageCount", 2147483647),
        "lastMessageAt" = excluded."lastMessageAt"`;
}
