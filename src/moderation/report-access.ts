import type { Report } from '../db/models.js';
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
import { accessAsMember } from '../guilds/access.js';
import type { GuildAccess } from '../guilds/guild-access.js';
import { after, all, type MaybePromise } from '../lib/maybe-promise.js';
import { mayUse } from './access.js';
import {
  MAX_REPORTS_PAGE,
  recentReports,
  reportCount,
  reportsBefore,
  settingsOfGuild,
} from './loaders.js';

export interface ReportPage extends Page<Report> {
  count(): MaybePromise<number>;
}

const ANYONE = '*';
const NOBODY = '';

function seesAllReports(context: Context, access: GuildAccess): MaybePromise<boolean> {
  return after(
    context.rows.get(settingsOfGuild, access.guild.id),
    (settings) =>
      settings?.reportsVisibleToAll === true || mayUse(context, access, 'sp.guild.mod.report'),
  );
}

export function maySeeReport(
  context: Context,
  { guildId, victimId }: Report,
): MaybePromise<boolean> {
  return after(accessAsMember(context, guildId), (access) => {
    if (!access) return false;
    return context.viewer.is(victimId) || seesAllReports(context, access);
  });
}

/** For a member. Others than moderators get only the reports about themselves. */
export function listReports(
  context: Context,
  access: GuildAccess,
  args: PageArguments & { skip?: number | null; targetId?: string | null },
): MaybePromise<ReportPage> {
  const { rows } = context;
  const guildId = access.guild.id;
  const size = pageSize(args.first, MAX_REPORTS_PAGE);
  const cursor = checkCursor(args.after, SNOWFLAKE_CURSOR);
  const skip = args.skip ?? 0;
  if (skip < 0) throw invalidField(['skip'], 'must not be negative');
  const hasPrevious = cursor !== undefined || skip > 0;

  return after(
    all([seesAllReports(context, access), rows.get(recentReports, guildId)]),
    ([seesAll, recent]) => {
      const ownId = access.user?.id ?? NOBODY;
      let target = args.targetId === ANYONE ? NOBODY : (args.targetId ?? ANYONE);
      if (!seesAll) target = target === ANYONE || target === ownId ? ownId : NOBODY;

      if (recent.length <= MAX_REPORTS_PAGE) {
        const matching =
          target === ANYONE ? recent : recent.filter(({ victimId }) => victimId === target);
        const rest = cursor === undefined ? matching : matching.filter(({ id }) => id < cursor);
        return {
          ...pageOf(rest.slice(skip), size, hasPrevious, idOf),
          count: () => matching.length,
        };
      }
      const count = (): MaybePromise<number> =>
        after(rows.get(reportCount, keyOf(guildId, target)), Number);
      const isFirstPage = target === ANYONE && !hasPrevious;
      const page = isFirstPage
        ? recent
        : rows.get(reportsBefore, keyOf(guildId, target, cursor ?? '~', skip, size + 1));
      return after(page, (reports) => ({ ...pageOf(reports, size, hasPrevious, idOf), count }));
    },
  );
}
