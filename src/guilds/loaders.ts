import type {
  Channel,
  Guild,
  GuildMember,
  Invite,
  PermissionOverwrite,
  Role,
  Sanction,
} from '../db/models.js';
import { keyOf, listLoader, onEach, rowLoader, valueLoader } from '../events/loader.js';
import type { Rows } from '../events/rows.js';
import { indexById, memoize } from '../lib/collections.js';
import { after, type MaybePromise } from '../lib/maybe-promise.js';

export type Overwrite = Omit<PermissionOverwrite, 'channelId'>;
export type ChannelRow = Omit<Channel, 'createdAt'> & { overwrites: Overwrite[] };

/** All that decides access, read in one statement so that it is never half old and half new. */
export interface GuildRow extends Guild {
  /** Lowest first, starting with @everyone. */
  roles: Role[];
  /** Oldest first. */
  channels: ChannelRow[];
}

export const MAX_MEMBERS_PAGE = 1000;

export const guildById = rowLoader<GuildRow>({
  sql: `SELECT *,
          (SELECT jsonb_agg(role ORDER BY "position") FROM "Role" role
           WHERE "guildId" = guild."id") AS roles,
          (SELECT coalesce(jsonb_agg(to_jsonb(channel) || jsonb_build_object('overwrites',
                    (SELECT coalesce(jsonb_agg(to_jsonb(overwrite) - 'channelId' ORDER BY "targetId"), '[]')
                     FROM "PermissionOverwrite" overwrite WHERE "channelId" = channel."id"))
                  ORDER BY "id"), '[]')
           FROM "Channel" channel WHERE "guildId" = guild."id") AS channels
        FROM "Guild" guild WHERE "id" = $1`,
  staleAfter: onEach(
    [
      'GuildUpdated',
      'GuildDeleted',
      'RoleCreated',
      'RoleUpdated',
      'RoleDeleted',
      'ChannelCreated',
      'ChannelUpdated',
      'ChannelDeleted',
    ],
    ({ guildId }) => guildId,
  ),
});

export const channelsById = memoize((guild: GuildRow) => indexById(guild.channels));
export const rolesById = memoize((guild: GuildRow) => indexById(guild.roles));

/** A channel never moves to another guild. */
const guildIdOfChannel = valueLoader<string>({
  sql: 'SELECT "guildId" AS value FROM "Channel" WHERE "id" = $1',
  staleAfter: {},
});

/** Whoever the viewer is. */
export function loadChannel(rows: Rows, id: string): MaybePromise<ChannelRow | null> {
  return after(rows.get(guildIdOfChannel, id), (guildId) => {
    if (guildId === null) return null;
    return after(
      rows.get(guildById, guildId),
      (guild) => (guild && channelsById(guild).get(id)) ?? null,
    );
  });
}

export const guildIdOfRole = valueLoader<string>({
  sql: 'SELECT "guildId" AS value FROM "Role" WHERE "id" = $1',
});

const MEMBERSHIP_CHANGES = ['GuildMemberJoined', 'GuildMemberLeft', 'GuildMemberUpdated'] as const;

/** Oldest first. `roleIds` may still name a deleted role. */
export const membershipsOfUser = listLoader<GuildMember>({
  sql: 'SELECT * FROM "GuildMember" WHERE "userId" = $1 ORDER BY "joinedAt", "guildId"',
  staleAfter: onEach(MEMBERSHIP_CHANGES, ({ userId }) => userId),
});

export function loadMembership(
  rows: Rows,
  guildId: string,
  userId: string,
): MaybePromise<GuildMember | null> {
  return after(
    rows.get(membershipsOfUser, userId),
    (memberships) => memberships.find((membership) => membership.guildId === guildId) ?? null,
  );
}

const membersAfter = listLoader<GuildMember>({
  sql: 'SELECT * FROM "GuildMember" WHERE "guildId" = $1 AND "userId" > $2 ORDER BY "userId" LIMIT $3::int',
});

/** Ascending by user id, taken as a number. */
export function loadMembers(
  rows: Rows,
  guildId: string,
  afterUserId: string,
  count: number,
): MaybePromise<readonly GuildMember[]> {
  const bound = afterUserId.length > 19 ? '~' : afterUserId.padStart(19, '0');
  return rows.get(membersAfter, keyOf(guildId, bound, count));
}

export const memberCountOfGuild = valueLoader<number>({
  sql: 'SELECT count(*)::int AS value FROM "GuildMember" WHERE "guildId" = $1',
  staleAfter: onEach(['GuildMemberJoined', 'GuildMemberLeft'], ({ guildId }) => guildId),
});

/** May include some that have just run out. */
export const sanctionsOfUser = listLoader<Sanction>({
  sql: 'SELECT * FROM "Sanction" WHERE "userId" = $1',
  staleAfter: onEach(['ReportCreated', 'ReportRevoked', 'ReportExpired'], ({ userId }) => userId),
});

export const inviteByCode = rowLoader<Invite>({ sql: 'SELECT * FROM "Invite" WHERE "code" = $1' });

export const invitesOfGuild = listLoader<Invite>({
  sql: 'SELECT * FROM "Invite" WHERE "guildId" = $1 ORDER BY "createdAt", "code"',
});
