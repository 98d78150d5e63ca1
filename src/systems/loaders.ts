import type {
  Autoproxy,
  Group,
  Member,
  MemberActivity,
  MemberGuildSettings,
  Switch,
  System,
  SystemGuildSettings,
  SystemInvitation,
  User,
} from '../db/models.js';
import {
  EVERYTHING,
  keyOf,
  listLoader,
  onEach,
  rowLoader,
  shapedLoader,
  valueLoader,
  type Loader,
  type StaleAfter,
} from '../events/loader.js';
import type { SystemChange } from '../events/changes.js';
import type { ProxyTag } from './fields.js';

export type MemberRow = Omit<Member, 'proxyTags'> & { proxyTags: ProxyTag[] };
export type GroupRow = Group & { memberIds: string[] };

/** How many of a system's latest switches are cached. */
export const RECENT_SWITCHES = 26;

function bySystem(...types: SystemChange['type'][]): StaleAfter {
  return onEach([...types, 'SystemImported', 'SystemDeleted'], ({ systemId }) => systemId);
}

/** Only a key of a UUID's length is cast to one. Keys are normalized references. */
const KEY_AS_UUID = 'CASE WHEN length($1) = 36 THEN $1::uuid END';

export const systemById = rowLoader<System>({
  sql: 'SELECT * FROM "System" WHERE "id" = $1',
  staleAfter: bySystem('SystemUpdated'),
});

export const systemIdByOtherReference = valueLoader<string>({
  sql: `SELECT "id" AS value FROM "System" WHERE "uuid" = ${KEY_AS_UUID}
        UNION ALL SELECT "systemId" FROM "SystemAlias" WHERE "reference" = $1`,
  staleAfter: { SystemDeleted: () => EVERYTHING },
});

export const systemIdOfExternalAccount = valueLoader<string>({
  sql: 'SELECT "systemId" AS value FROM "ExternalAccount" WHERE "id" = $1',
});

export const externalAccountsOfSystem = shapedLoader(
  { sql: 'SELECT "id" FROM "ExternalAccount" WHERE "systemId" = $1 ORDER BY "id"' },
  (rows: { id: string }[]) => rows.map(({ id }) => id),
);

export const usersOfSystem = listLoader<User>({
  sql: 'SELECT * FROM "User" WHERE "systemId" = $1 ORDER BY "id"',
});

export const invitationsOfSystem = listLoader<SystemInvitation>({
  sql: 'SELECT * FROM "SystemInvitation" WHERE "systemId" = $1 ORDER BY "createdAt"',
});

export const invitationsOfUser = listLoader<SystemInvitation>({
  sql: 'SELECT * FROM "SystemInvitation" WHERE "userId" = $1 ORDER BY "createdAt" DESC LIMIT 100',
});

/** Oldest first. */
export const membersOfSystem = listLoader<MemberRow>({
  sql: 'SELECT * FROM "Member" WHERE "systemId" = $1 ORDER BY "createdAt", "id"',
  staleAfter: bySystem('MemberCreated', 'MemberUpdated', 'MemberDeleted'),
});

/** Oldest first. */
export const groupsOfSystem = listLoader<GroupRow>({
  sql: `SELECT *, ARRAY(SELECT "memberId" FROM "GroupMember" WHERE "groupId" = "Group"."id" ORDER BY 1)
          AS "memberIds"
        FROM "Group" WHERE "systemId" = $1 ORDER BY "createdAt", "id"`,
  staleAfter: bySystem('GroupCreated', 'GroupUpdated', 'GroupDeleted', 'MemberDeleted'),
});

/** A reference that a deletion frees can come back in another system, through an import or by chance. */
function homeOf(table: 'Member' | 'Group'): Loader<string | null> {
  return valueLoader<string>({
    sql: `SELECT "systemId" AS value FROM "${table}" WHERE "id" = $1 OR "uuid" = ${KEY_AS_UUID}`,
    staleAfter: {
      SystemImported: () => EVERYTHING,
      MemberCreated: ({ memberId }) => memberId,
      GroupCreated: ({ groupId }) => groupId,
    },
  });
}

export const systemIdOfMember = homeOf('Member');
export const systemIdOfGroup = homeOf('Group');

/** Not cached: it changes with every proxied message. */
export const activityOfSystem = shapedLoader(
  {
    sql: `SELECT activity.* FROM "Member" JOIN "MemberActivity" activity ON "memberId" = "id"
          WHERE "systemId" = $1`,
  },
  (rows: MemberActivity[]) => new Map(rows.map((row) => [row.memberId, row])),
);

const SWITCHES_OF_SYSTEM = 'SELECT * FROM "Switch" WHERE "systemId" = $1';
const switchesChange = bySystem('SwitchLogged', 'SwitchUpdated', 'SwitchDeleted', 'MemberDeleted');

export const latestSwitch = rowLoader<Switch>({
  sql: `${SWITCHES_OF_SYSTEM} ORDER BY "timestamp" DESC LIMIT 1`,
  staleAfter: switchesChange,
  cachesMissing: true,
});

export const recentSwitches = listLoader<Switch>({
  sql: `${SWITCHES_OF_SYSTEM} ORDER BY "timestamp" DESC LIMIT ${RECENT_SWITCHES}`,
  staleAfter: switchesChange,
});

export const switchesBefore = listLoader<Switch>({
  sql: `${SWITCHES_OF_SYSTEM} AND "timestamp" < $2::bigint ORDER BY "timestamp" DESC LIMIT 101`,
});

export const switchById = rowLoader<Switch>({
  sql: 'SELECT * FROM "Switch" WHERE "id" = $1::uuid',
});

/** The key is the system, the start and the end; the future counts for nobody. */
export const frontTimes = listLoader<{ memberId: string; seconds: number }>({
  sql: `WITH period AS (
          SELECT $2::bigint AS start,
                 least($3::bigint, (extract(epoch FROM now()) * 1000000)::bigint) AS finish
        ), spans AS (
          SELECT "memberIds",
                 lead("timestamp", 1, finish) OVER (ORDER BY "timestamp")
                   - greatest("timestamp", start) AS micros
          FROM period, "Switch"
          WHERE "systemId" = $1 AND "timestamp" < finish
            AND "timestamp" >= coalesce((SELECT max("timestamp") FROM "Switch"
                                         WHERE "systemId" = $1 AND "timestamp" <= start), start)
        )
        SELECT "memberId", (sum(micros) / 1000000.0)::float8 AS seconds
        FROM spans, unnest("memberIds") AS "memberId" WHERE micros > 0
        GROUP BY 1 ORDER BY 2 DESC, 1`,
});

const proxySettingsChange: StaleAfter = {
  ProxySettingsUpdated: ({ systemId, guildId }) => keyOf(systemId, guildId),
  SystemDeleted: () => EVERYTHING,
  // It can bring a deleted member's id back, which must not inherit the cached settings.
  SystemImported: () => EVERYTHING,
};

export const systemGuildSettings = rowLoader<SystemGuildSettings>({
  sql: 'SELECT * FROM "SystemGuildSettings" WHERE "systemId" = $1 AND "guildId" = $2',
  staleAfter: proxySettingsChange,
  cachesMissing: true,
});

export const memberGuildSettings = listLoader<MemberGuildSettings>({
  sql: `SELECT settings.* FROM "Member" JOIN "MemberGuildSettings" settings ON "memberId" = "id"
        WHERE "systemId" = $1 AND "guildId" = $2`,
  staleAfter: proxySettingsChange,
});

/** `memberId` may name a member who has since been deleted. */
export const autoproxyInGuild = rowLoader<Autoproxy>({
  sql: 'SELECT * FROM "Autoproxy" WHERE "systemId" = $1 AND "guildId" = $2',
  staleAfter: proxySettingsChange,
  cachesMissing: true,
});

export const systemIsInGuild = valueLoader<boolean>({
  sql: `SELECT EXISTS (SELECT FROM "User" JOIN "GuildMember" ON "userId" = "id"
                       WHERE "systemId" = $1 AND "guildId" = $2)
            OR EXISTS (SELECT FROM "ExternalMessage" WHERE "systemId" = $1 AND "guildId" = $2) AS value`,
});
