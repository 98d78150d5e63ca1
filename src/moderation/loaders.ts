import type { GuildBackup, ModerationSettings, Report } from '../db/models.js';
import { EVERYTHING, listLoader, onEach, rowLoader, valueLoader } from '../events/loader.js';

export const MAX_REPORTS_PAGE = 1000;

export const settingsOfGuild = rowLoader<ModerationSettings>({
  sql: 'SELECT * FROM "ModerationSettings" WHERE "guildId" = $1',
  staleAfter: { ModerationSettingsUpdated: ({ guildId }) => guildId },
  cachesMissing: true,
});

export const reportById = rowLoader<Report>({
  sql: 'SELECT * FROM "Report" WHERE "id" = $1',
  staleAfter: { ReportRevoked: ({ reportId }) => reportId, GuildDeleted: () => EVERYTHING },
});

// As for messages, ANY keeps the planner on the index that starts with the guild.
const REPORTS_OF_GUILD = 'FROM "Report" WHERE "guildId" = ANY(ARRAY[$1])';
const NEWEST_FIRST = 'ORDER BY "guildId" DESC, "id" DESC';

/** Newest first. If it holds no more than a page, it holds all. */
export const recentReports = listLoader<Report>({
  sql: `SELECT * ${REPORTS_OF_GUILD} ${NEWEST_FIRST} LIMIT ${MAX_REPORTS_PAGE + 1}`,
  staleAfter: onEach(['ReportCreated', 'ReportRevoked'], ({ guildId }) => guildId),
});

/** The key is the guild, a target or "*", a report to stay below, and how many to skip and to take. */
export const reportsBefore = listLoader<Report>({
  sql: `SELECT * FROM (SELECT * ${REPORTS_OF_GUILD} AND $2 IN ('*', "victimId") AND "id" < $3
        ${NEWEST_FIRST} OFFSET $4::int LIMIT $5::int) AS page`,
});

export const reportCount = valueLoader<number>({
  sql: `SELECT count(*)::int AS value ${REPORTS_OF_GUILD} AND $2 IN ('*', "victimId")`,
});

export type BackupRow = Omit<GuildBackup, 'data'>;

/** Oldest first. */
export const backupsOfGuild = listLoader<BackupRow>({
  sql: 'SELECT "id", "guildId", "createdAt" FROM "GuildBackup" WHERE "guildId" = $1 ORDER BY "id"',
  staleAfter: { BackupsUpdated: ({ guildId }) => guildId },
});

export const backupById = rowLoader<GuildBackup>({
  sql: 'SELECT * FROM "GuildBackup" WHERE "id" = $1',
});

export const guildCount = valueLoader<number>({
  sql: 'SELECT count(*)::int AS value FROM "Guild"',
});
