import type { Transaction } from '../events/writer.js';

/** Clears the moderation settings that name a deleted channel or role. */
export async function unsetReferences(tx: Transaction, guildId: string, id: string): Promise<void> {
  const changed = await tx.prisma.$executeRaw`
    UPDATE "ModerationSettings" SET
      "autoroleId" = nullif("autoroleId", ${id}),
      "modlogChannelId" = nullif("modlogChannelId", ${id}),
      "voiceLogChannelId" = nullif("voiceLogChannelId", ${id}),
      "joinChannelId" = nullif("joinChannelId", ${id}),
      "leaveChannelId" = nullif("leaveChannelId", ${id})
    WHERE "guildId" = ${guildId} AND ${id} IN
      ("autoroleId", "modlogChannelId", "voiceLogChannelId", "joinChannelId", "leaveChannelId")`;
  if (changed > 0) tx.emit({ type: 'ModerationSettingsUpdated', guildId });
}
