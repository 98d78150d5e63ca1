import type { Report } from '../db/models.js';
import { topics } from '../events/topics.js';
import { found } from '../graph/errors.js';
import {
  firstOf,
  subscription,
  type PresentedEvent,
  type Presenter,
} from '../graph/subscriptions/feed.js';
import { accessAsMember } from '../guilds/access.js';
import { GuildEvent, guildEventType } from '../guilds/event-types.schema.js';
import { presentGuildChange, viewerIsMember } from '../guilds/events.js';
import { after } from '../lib/maybe-promise.js';
import { reportById } from './loaders.js';
import { maySeeReport } from './report-access.js';
import { ReportType } from './report.schema.js';

function reportEvent(
  name: string,
  description: string,
): (shape: { guildId: string; report: Report }) => PresentedEvent {
  return guildEventType<{ report: Report }>(
    name,
    `${description} Its target gets it in \`viewerEvents\`, member or not.`,
    (t) => ({
      report: t.expose('report', { type: ReportType }),
    }),
  );
}

const reportEvents = {
  ReportCreated: reportEvent('ReportCreated', 'A user was reported, kicked, banned or muted.'),
  ReportRevoked: reportEvent('ReportRevoked', 'A report was revoked.'),
  ReportExpired: reportEvent('ReportExpired', 'A ban or mute ran out.'),
};

const memberEvents = {
  ModerationSettingsUpdated: guildEventType(
    'ModerationSettingsUpdated',
    "The guild's moderation settings changed.",
  ),
  BackupsUpdated: guildEventType('BackupsUpdated', 'A backup was made.'),
};

export const presentModerationChange: Presenter = (change, context) => {
  if ('reportId' in change) {
    return after(context.rows.get(reportById, change.reportId), (report) => {
      if (!report) return null;
      return after(context.viewer.is(report.victimId) || maySeeReport(context, report), (may) =>
        may ? reportEvents[change.type]({ guildId: report.guildId, report }) : null,
      );
    });
  }
  if (change.type !== 'ModerationSettingsUpdated' && change.type !== 'BackupsUpdated') return null;
  return after(viewerIsMember(context, change.guildId), (isMember) =>
    isMember ? memberEvents[change.type](change) : null,
  );
};

subscription('guildEvents', {
  description:
    'Changes in a guild that the viewer may see, messages aside. Ends with NOT_FOUND once the viewer is no member.',
  type: GuildEvent,
  args: (arg) => ({ guildId: arg.id({ required: true }) }),
  feed: ({ guildId }) => ({
    scope: (context) =>
      after(accessAsMember(context, guildId), (access) => ({
        topics: [topics.guild(found(access, 'Guild', ['guildId']).guild.id)],
      })),
    present: firstOf(presentGuildChange, presentModerationChange),
  }),
});
