import type { ApiToken, Session, User } from '../db/models.js';
import { EVERYTHING, listLoader, onEach, rowLoader, valueLoader } from '../events/loader.js';

export const MAX_USERS_PAGE = 1000;

export const userById = rowLoader<User>({
  sql: 'SELECT * FROM "User" WHERE "id" = $1',
  staleAfter: onEach(
    ['UserUpdated', 'UserAuthorized', 'UserDeauthorized', 'UserDeleted', 'AccountUpdated'],
    ({ userId }) => userId,
  ),
});

export const userByName = rowLoader<User>({ sql: 'SELECT * FROM "User" WHERE "username" = $1' });

/** The key's second part is "true", "false" or "any". The server's own user is left out. */
export const usersAfter = listLoader<User>({
  sql: `SELECT * FROM "User"
        WHERE "id" > $1 AND $2 IN ('any', "authorized"::text) AND "passwordHash" IS NOT NULL
        ORDER BY "id" LIMIT $3::int`,
});

export const sessionById = rowLoader<Session>({
  sql: 'SELECT * FROM "Session" WHERE "id" = $1',
  staleAfter: { AccountUpdated: ({ sessionIds }) => sessionIds },
});

export const sessionsOfUser = listLoader<Session>({
  sql: 'SELECT * FROM "Session" WHERE "userId" = $1 AND "expiresAt" > now() ORDER BY "createdAt"',
});

export const apiTokenSalt = valueLoader<string>({
  sql: 'SELECT "salt" AS value FROM "ApiToken" WHERE "userId" = $1',
  staleAfter: { AccountUpdated: ({ userId }) => userId },
});

/** Not cached: the usage counts change without an event. */
export const apiTokenOfUser = rowLoader<ApiToken>({
  sql: 'SELECT * FROM "ApiToken" WHERE "userId" = $1',
});

export const systemByTokenHash = rowLoader<{ id: string; hasAuthorizedUser: boolean }>({
  sql: `SELECT "id", EXISTS (SELECT FROM "User" WHERE "systemId" = "System"."id" AND "authorized")
          AS "hasAuthorizedUser"
        FROM "System" WHERE "tokenHash" = $1`,
  staleAfter: onEach(
    ['SystemAccountsUpdated', 'SystemDeleted', 'UserAuthorized', 'UserDeauthorized'],
    () => EVERYTHING,
  ),
});

export const userIsOnline = valueLoader<boolean>({
  sql: 'SELECT EXISTS (SELECT FROM "Presence" WHERE "userId" = $1) AS value',
  staleAfter: onEach(['UserOnline', 'UserOffline'], ({ userId }) => userId),
});
