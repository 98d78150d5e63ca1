import { userById } from '../accounts/loaders.js';
import { postAsBot } from '../chat/insert-messages.js';
import type { Report } from '../db/models.js';
import type { Rows } from '../events/rows.js';
import type { Transaction } from '../events/writer.js';
import { channelsById, type GuildRow } from '../guilds/loaders.js';
import { loadSettings } from './settings.js';

async function describeUser(rows: Rows, id: string): Promise<string> {
  return `${(await rows.get(userById, id))?.username ?? 'deleted-user'} (${id})`;
}

/** Indents later lines, so that a reason cannot pass for another field of the entry. */
function quoted(text: string): string {
  return text.replace(/\r\n|[\n\r\u2028\u2029]/g, '\n  ');
}

/** Posts a report, or its revocation, if the guild has a modlog channel. It mentions nobody. */
export async function postToModlog(
  tx: Transaction,
  rows: Rows,
  guild: GuildRow,
  report: Report,
): Promise<void> {
  const { modlogChannelId } = await loadSettings(rows, guild);
  const channel = channelsById(guild).get(modlogChannelId ?? '');
  if (!channel) return;
  const isRevoked = report.revokedById !== null;
  const fields = {
    Executor: await describeUser(rows, report.revokedById ?? report.executorId),
    Target: await describeUser(rows, report.victimId),
    Reason: isRevoked ? report.revokeReason : report.reason,
    Attachment: isRevoked ? null : report.attachmentUrl,
    Expires: isRevoked ? null : report.expiresAt?.toISOString(),
    Time: tx.now.toISOString(),
  };
  const lines = Object.entries(fields).flatMap(([name, value]) =>
    value ? [`${name}: ${quoted(value)}`] : [],
  );
  const title = `Case ${report.id}: ${report.type}${isRevoked ? ' revoked' : ''}`;
  await postAsBot(tx, rows, channel, [title, ...lines].join('\n'));
}
