import { SENTENCES, systemTokenSql } from './sql-helpers.js';

/**
 * User n has system n and owns guild n. The counts of everything else follow from `systems`.
 * One more user has the large system.
 */
export interface Size {
  systems: number;
  messages: number;
  largeMembers: number;
  largeSwitches: number;
}

export const FULL: Size = {
  systems: 10_000,
  messages: 1_000_000,
  largeMembers: 1000,
  largeSwitches: 100_000,
};

export function tenthOf(size: Size): Size {
  return {
    systems: size.systems / 10,
    messages: size.messages / 10,
    largeMembers: size.largeMembers / 10,
    largeSwitches: size.largeSwitches / 10,
  };
}

/** Public channels of the home guild, whatever the size. It also has one for its staff. */
export const CHANNELS = 200;
export const STAFF_CHANNEL = 'staff';
/** Guild n holds the users from n on; the first few moderate it. */
const GUILD_MEMBERS = 10;
export const GUILD_MODERATORS = 3;
const REPORTS_PER_GUILD = 20;
const SWITCHES_PER_SYSTEM = 20;
/** Every system has at least this many members. Member k speaks with the prefix "mk:". */
export const FEWEST_MEMBERS = 5;

const VIEW_CHANNEL = 1 << 10;
const HOME_GUILD = '(SELECT "homeGuildId" FROM "Server")';

/** The percentage of rows in which each setting is private. */
const SYSTEM_PRIVACY = {
  name: 2,
  description: 15,
  pronouns: 5,
  avatar: 3,
  banner: 3,
  memberList: 5,
  groupList: 10,
  front: 5,
  frontHistory: 20,
};
const MEMBER_PRIVACY = {
  visibility: 10,
  name: 5,
  description: 15,
  birthday: 15,
  pronouns: 5,
  avatar: 5,
  banner: 5,
  proxyTags: 5,
  metadata: 10,
};

function hiddenSql(row: string, shares: Record<string, number>): string {
  const settings = Object.entries(shares).map(
    ([name, percent], index) =>
      `CASE WHEN pg_temp.chance(${row}, ${100 + index}, ${percent}) THEN '${name}' END`,
  );
  return `array_remove(ARRAY[${settings.join(', ')}], NULL)`;
}

function joinSentence(row: string): string {
  return `JOIN sentence ON number = pg_temp.roll(${row}, 1, ${SENTENCES})`;
}

function systemsSql({ systems, largeMembers, largeSwitches }: Size): string {
  // Neighbours differ from 20 by the same amount, one up and one down.
  const memberCount = `CASE WHEN n = ${systems} THEN ${largeMembers}
    ELSE 20 + (n / 2 % ${21 - FEWEST_MEMBERS}) * (1 - n % 2 * 2) END`;
  const switchCount = `CASE WHEN n = ${systems} THEN ${largeSwitches} ELSE ${SWITCHES_PER_SYSTEM} END`;
  return `
    INSERT INTO "System" (id, uuid, "tokenHash", name, description, tag, pronouns, color,
      "avatarUrl", hidden, "createdAt")
    SELECT id, md5('system' || n)::uuid,
      encode(sha256(convert_to(${systemTokenSql('id')}, 'UTF8')), 'hex'),
      'System ' || n, words, CASE WHEN pg_temp.chance(n, 2, 70) THEN '| ' || id END, 'they/them',
      left(md5(id), 6), pg_temp.picture(id),
      CASE WHEN n = ${systems} THEN '{}' ELSE ${hiddenSql('n', SYSTEM_PRIVACY)} END,
      pg_temp.micros(n) + 123456
    FROM generate_series(0, ${systems}) n CROSS JOIN pg_temp.letters(n) id ${joinSentence('n')};

    INSERT INTO "Member" (id, uuid, "systemId", name, "displayName", description, pronouns, color,
      birthday, "avatarUrl", "proxyTags", "keepProxy", hidden, "createdAt")
    SELECT pg_temp.letters(m), md5('member' || m)::uuid, pg_temp.letters(n), 'Member ' || k,
      CASE WHEN pg_temp.chance(m, 3, 40) THEN initcap(split_part(words, ' ', 1)) || ' ✨' END,
      CASE WHEN pg_temp.chance(m, 4, 70) THEN repeat(words || '. ', 1 + m % 4) END,
      (ARRAY['she/her', 'he/him', 'they/them', NULL])[1 + pg_temp.roll(m, 5, 4)],
      left(md5(m::text), 6),
      CASE WHEN pg_temp.chance(m, 6, 40) THEN (date '1990-01-01' + m % 7000)::text END,
      CASE WHEN pg_temp.chance(m, 7, 80) THEN pg_temp.picture(m::text) END,
      jsonb_build_array(jsonb_build_object('prefix', 'm' || k || ':', 'suffix', NULL)),
      pg_temp.chance(m, 8, 5), ${hiddenSql('m', MEMBER_PRIVACY)},
      pg_temp.micros(n + k * 3600) + 123456
    FROM generate_series(0, ${systems}) n CROSS JOIN generate_series(0, ${memberCount} - 1) k
      CROSS JOIN LATERAL (SELECT n * 40 + k AS m OFFSET 0) serial ${joinSentence('m')}
    ORDER BY k, n;

    INSERT INTO "Switch" (id, "systemId", timestamp, "memberIds")
    SELECT md5('switch' || n || ' ' || k)::uuid, "systemId",
      pg_temp.micros(5000000 + n + k * 300) + 123456,
      ARRAY(SELECT pg_temp.letters(m) FROM generate_series(0, pg_temp.roll(n + k, 9, 3)) place,
        LATERAL (SELECT n * 40 + (k + place) % (${memberCount}) AS m OFFSET 0) serial)
    FROM generate_series(0, ${systems}) n, pg_temp.letters(n) "systemId",
      generate_series(0, ${switchCount} - 1) k
    ORDER BY k, n;`;
}

function usersSql({ systems }: Size): string {
  const everyUser = `FROM generate_series(0, ${systems}) n`;
  return `
    INSERT INTO "User" (id, username, "passwordHash", "systemId", "createdAt")
    SELECT pg_temp.user_id(n), 'user' || n, (SELECT max("passwordHash") FROM "User"),
      pg_temp.letters(n), pg_temp.moment(n) ${everyUser};

    INSERT INTO "Session" (id, "userId", "expiresAt")
    SELECT md5('session' || n), pg_temp.user_id(n), now() + interval '10 years' ${everyUser};

    INSERT INTO "GuildMember" ("guildId", "userId", "joinedAt")
    SELECT ${HOME_GUILD}, pg_temp.user_id(n), pg_temp.moment(n) ${everyUser};`;
}

function guildsSql({ systems }: Size): string {
  const everyGuild = `FROM generate_series(0, ${systems - 1}) n`;
  const member = (place: string): string => `pg_temp.user_id((n + ${place}) % ${systems})`;
  return `
    INSERT INTO "Guild" (id, name, "ownerId", "createdAt")
    SELECT pg_temp.guild_id(n), 'Guild ' || n, pg_temp.user_id(n), pg_temp.moment(n) ${everyGuild};

    INSERT INTO "Role" (id, "guildId", name, position, permissions, rules)
    SELECT pg_temp.guild_id(n), pg_temp.guild_id(n), '@everyone', 0,
      (SELECT permissions FROM "Role" WHERE id = ${HOME_GUILD}), '{}'::text[] ${everyGuild}
    UNION ALL
    SELECT pg_temp.moderator_role_id(n), pg_temp.guild_id(n), 'Moderators', 1, 0,
      '{+sp.guild.mod.*}' ${everyGuild};

    INSERT INTO "GuildMember" ("guildId", "userId", "roleIds", "joinedAt")
    SELECT pg_temp.guild_id(n), ${member('k')},
      CASE WHEN k < ${GUILD_MODERATORS} THEN ARRAY[pg_temp.moderator_role_id(n)] ELSE '{}' END,
      pg_temp.moment(n + k)
    ${everyGuild}, generate_series(0, ${GUILD_MEMBERS - 1}) k;

    INSERT INTO "Report" (id, "guildId", type, "executorId", "victimId", reason, "attachmentUrl",
      "createdAt")
    SELECT pg_temp.snowflake(second, 5), pg_temp.guild_id(n),
      (CASE WHEN pg_temp.chance(second, 10, 80) THEN 'WARN' ELSE 'AD' END)::"ReportType",
      ${member(`k % ${GUILD_MODERATORS}`)},
      ${member(`${GUILD_MODERATORS} + k % ${GUILD_MEMBERS - GUILD_MODERATORS}`)}, words,
      CASE WHEN pg_temp.chance(second, 11, 20) THEN pg_temp.picture(second::text) END,
      pg_temp.moment(second)
    ${everyGuild} CROSS JOIN generate_series(1, ${REPORTS_PER_GUILD}) k
      CROSS JOIN LATERAL (SELECT k * 100000 + n AS second) made ${joinSentence('second')}
    ORDER BY second;

    INSERT INTO "Channel" (id, "guildId", name, position, "createdAt")
    SELECT pg_temp.channel_id(n), ${HOME_GUILD},
      CASE WHEN n = ${CHANNELS} THEN '${STAFF_CHANNEL}' ELSE 'channel-' || n END, n, pg_temp.moment(n)
    FROM generate_series(0, ${CHANNELS}) n;

    INSERT INTO "PermissionOverwrite" ("channelId", "targetId", "targetType", allow, deny) VALUES
      (pg_temp.channel_id(${CHANNELS}), ${HOME_GUILD}, 'ROLE', 0, ${VIEW_CHANNEL}),
      (pg_temp.channel_id(${CHANNELS}), pg_temp.user_id(0), 'MEMBER', ${VIEW_CHANNEL}, 0);`;
}

export interface MessageBatch {
  count: number;
  authors: number;
  /** SQL for the channel of message `n`. */
  channelId: string;
  /** Keeps the ids of batches apart. */
  serial: number;
}

/** A user speaks as one of their first members half of the time. */
const VOICES = 2 * FEWEST_MEMBERS;

/** Half are proxied, and one in twenty mentions somebody. They are in the order of time on disk. */
export function messagesSql({ count, authors, channelId, serial }: MessageBatch): string {
  return `
    WITH speaker AS MATERIALIZED (
      SELECT author * ${VOICES} + voice AS serial, id, 'user' || author AS name,
        'https://seccdn.libravatar.org/avatar/' || md5(id) || '?d=retro' AS avatar,
        CASE WHEN m IS NOT NULL THEN pg_temp.letters(author) END AS system,
        pg_temp.letters(m) AS member, 'Member ' || m % 40 AS alias, pg_temp.picture(m::text)
      FROM generate_series(0, ${authors - 1}) author, pg_temp.user_id(author) id,
        generate_series(0, ${VOICES - 1}) voice,
        LATERAL (SELECT CASE WHEN voice < ${FEWEST_MEMBERS} THEN author * 40 + voice END AS m) proxied
    ), sent AS (
      INSERT INTO "Message" (id, "channelId", "authorId", "authorName", "authorAvatarUrl",
        "systemId", "memberId", "proxyName", "proxyAvatarUrl", text, "mentionedUserIds", "createdAt")
      SELECT pg_temp.snowflake(second, ${serial}), ${channelId}, id, name, avatar, system, member,
        alias, picture, coalesce('<@' || mentioned || '> ', '') || words,
        array_remove(ARRAY[mentioned], NULL), pg_temp.moment(second)
      FROM (
        SELECT n, 10000000 + n * 20 AS second, CASE WHEN pg_temp.chance(n, 21, 5)
          THEN pg_temp.user_id(pg_temp.roll(n, 22, ${authors})) END AS mentioned
        FROM generate_series(0, ${count - 1}) n
      ) drawn
      JOIN speaker ON serial = pg_temp.roll(n, 20, ${authors * VOICES}) ${joinSentence('n')}
      ORDER BY n
      RETURNING id, "channelId", "mentionedUserIds", "createdAt"
    )
    INSERT INTO "Mention" ("messageId", "userId", "channelId", "mentionedAt")
    SELECT id, unnest("mentionedUserIds"), "channelId", extract(epoch FROM "createdAt") * 1000000
    FROM sent;`;
}

/** Fills a database on which Tutti has made its first start. The parts can run side by side. */
export function seedSql(size: Size): string[] {
  const authors = size.systems;
  const messages = [
    { count: size.messages, channelId: `pg_temp.channel_id(n % ${CHANNELS})`, serial: 6 },
    { count: 60, channelId: `pg_temp.channel_id(${CHANNELS})`, serial: 7 },
  ].map((batch) => messagesSql({ ...batch, authors }));
  const readMarks = `
    INSERT INTO "ReadMark" ("userId", "channelId", "readUpTo")
    SELECT "authorId", "channelId", max(id) FROM "Message"
    WHERE pg_temp.chance(hashtext(id), 30, 5) GROUP BY 1, 2 ORDER BY 1, 2;`;
  return [messages.join('') + readMarks, systemsSql(size) + usersSql(size) + guildsSql(size)];
}
