import type { Transaction } from '../../events/writer.js';
import type { Context, Job } from '../../graph/context.js';
import { found } from '../../graph/errors.js';
import { locks } from '../../graph/locks.js';
import { guildById } from '../../guilds/loaders.js';
import { SECOND_MS } from '../../lib/time.js';
import { moderate } from '../access.js';
import { backupsOfGuild, type BackupRow } from '../loaders.js';
import { writeBackupFile } from './file.js';

export const BACKUP_DOMAIN = 'sp.guild.admin.backup';
const KEPT_BACKUPS = 10;

/** Timed from the latest backup or from enabling, so that restarts do not delay it. */
const DUE_GUILDS = `
  SELECT "guildId" FROM "ModerationSettings" settings
  WHERE "backupsEnabledAt" <= now() - interval '12 hours' AND $1 IN ('*', "guildId")
    AND NOT EXISTS (SELECT FROM "GuildBackup" WHERE "guildId" = settings."guildId"
                    AND "createdAt" > now() - interval '12 hours')
  LIMIT 20`;

async function takeBackup(tx: Transaction, guildId: string): Promise<BackupRow> {
  const guild = found(await tx.rows.get(guildById, guildId), 'Guild');
  const members = await tx.prisma.guildMember.findMany({
    where: { guildId },
    orderBy: { userId: 'asc' },
  });
  const backup = { id: tx.newId(), guildId, createdAt: tx.now };
  const data = new Uint8Array(await writeBackupFile(backup.id, tx.now, guild, members));
  await tx.prisma.guildBackup.create({ data: { ...backup, data }, select: { id: true } });
  const surplus = (await tx.rows.get(backupsOfGuild, guildId)).slice(0, -KEPT_BACKUPS);
  await tx.prisma.guildBackup.deleteMany({ where: { id: { in: surplus.map(({ id }) => id) } } });
  tx.emit({ type: 'BackupsUpdated', guildId });
  return backup;
}

export function createBackup(context: Context, guildId: string): Promise<BackupRow> {
  return moderate(context, guildId, [BACKUP_DOMAIN], ({ tx }) => takeBackup(tx, guildId));
}

export const backUpGuilds: Job = {
  name: 'back up guilds',
  everyMs: 5 * SECOND_MS,
  async run({ db, writer }) {
    for (const { guildId } of await db.read<{ guildId: string }>(DUE_GUILDS, ['*'])) {
      await writer.run([locks.guild(guildId)], async (tx) => {
        // Another node may have been first.
        const stillDue = await tx.prisma.$queryRawUnsafe<unknown[]>(DUE_GUILDS, guildId);
        if (stillDue.length > 0) await takeBackup(tx, guildId);
      });
    }
  },
};
