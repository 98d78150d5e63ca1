// What deleting a system or an account does to messages.
import type { Transaction } from '../events/writer.js';
import { NO_PERSONA } from './proxy/profile.js';

const DELETED_AUTHOR = {
  authorName: 'deleted-user',
  authorAvatarUrl: `https://seccdn.libravatar.org/avatar/${'0'.repeat(32)}?d=retro`,
  authorFlair: null,
  idempotencyKey: null,
};

function announce(tx: Transaction, channels: { guildId: string; channelId: string }[]): void {
  for (const { guildId, channelId } of channels)
    tx.emit({ type: 'MessagesRewritten', guildId, channelId });
}

/** The messages stay, under the account's own name. */
export async function eraseProxying(tx: Transaction, systemId: string): Promise<void> {
  announce(
    tx,
    await tx.prisma.$queryRaw`
      SELECT "guildId", "id" AS "channelId" FROM "Channel"
      WHERE "id" IN (SELECT "channelId" FROM "Message" WHERE "systemId" = ${systemId})`,
  );
  await tx.prisma.message.updateMany({ where: { systemId }, data: NO_PERSONA });
}

/** Run it before the user's row goes, which takes reactions and mentions along. */
export async function eraseAuthor(
  tx: Transaction,
  userId: string,
  deleteMessages: boolean,
): Promise<void> {
  announce(
    tx,
    await tx.prisma.$queryRaw`
      SELECT "guildId", "id" AS "channelId" FROM "Channel" WHERE "id" IN (
        SELECT "channelId" FROM "Message" WHERE "authorId" = ${userId}
        UNION SELECT "channelId" FROM "Reaction" JOIN "Message" ON "id" = "messageId" WHERE "userId" = ${userId})`,
  );
  if (deleteMessages) {
    await tx.prisma.message.deleteMany({ where: { authorId: userId } });
    await tx.prisma.upload.deleteMany({ where: { uploaderId: userId } });
  } else {
    await tx.prisma.message.updateMany({
      where: { authorId: userId },
      data: { ...DELETED_AUTHOR, ...NO_PERSONA },
    });
  }
}
