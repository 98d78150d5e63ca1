import { sessionToken } from '../../src/accounts/session-tokens.js';
import { itemAt, shuffled } from '../load/random.js';
import type { Database } from './cluster.js';
import { FEWEST_MEMBERS, STAFF_CHANNEL } from './seed.js';
import { systemTokenSql } from './sql-helpers.js';

export const PAGE = 50;

/** A seeded user, with their system and the guild that they own. */
export interface Person {
  number: number;
  userId: string;
  session: string;
  systemId: string;
  systemToken: string;
  hidden: string[];
  /** The first few. */
  memberIds: string[];
  guildId: string;
}

export interface Page {
  channelId: string;
  before: string;
}

/** The ids and credentials that requests are made of. */
export class Catalog {
  /** In a seeded order, so that any stretch of it is spread over the whole data. */
  readonly people: Person[];
  readonly largeOwner: Person;

  private constructor(
    private readonly byNumber: Person[],
    readonly channelIds: string[],
    readonly staffChannelId: string,
  ) {
    this.largeOwner = itemAt(byNumber.splice(-1), 0);
    this.people = shuffled(byNumber, 4);
  }

  static async read(database: Database): Promise<Catalog> {
    const people = await database.rows<Person & { secret: Buffer }>(`
      SELECT substr(username, 5)::int AS number, u.id AS "userId", session.id AS session, secret,
        s.id AS "systemId", ${systemTokenSql('s.id')} AS "systemToken", hidden, g.id AS "guildId",
        ARRAY(SELECT id FROM "Member" WHERE "systemId" = s.id ORDER BY id LIMIT ${FEWEST_MEMBERS})
          AS "memberIds"
      FROM "Server", "User" u JOIN "System" s ON s.id = u."systemId"
        JOIN "Session" session ON session."userId" = u.id LEFT JOIN "Guild" g ON g."ownerId" = u.id
      WHERE username LIKE 'user%' ORDER BY number`);
    const channels = await database.rows<{ id: string; name: string }>(
      'SELECT id, name FROM "Channel" ORDER BY id',
    );
    const idsOf = (staff: boolean): string[] =>
      channels.filter(({ name }) => (name === STAFF_CHANNEL) === staff).map(({ id }) => id);
    return new Catalog(
      people.map(({ secret, ...row }) => ({ ...row, session: sessionToken(secret, row.session) })),
      idsOf(false),
      itemAt(idsOf(true), 0),
    );
  }

  /** The only one who may see the staff channel. */
  get staff(): Person {
    return itemAt(this.byNumber, 0);
  }

  /** The seed makes the next few people after a guild's owner its members. */
  after(person: Person, places: number): Person {
    return itemAt(this.byNumber, person.number + places);
  }
}

/** Full pages of history that share no message, in a seeded order. */
export async function readPages(database: Database, catalog: Catalog): Promise<Page[]> {
  const pages = await database.rows<Page>(
    `SELECT "channelId", id AS before FROM (
       SELECT "channelId", id, row_number() OVER (PARTITION BY "channelId" ORDER BY id) AS place
       FROM "Message" WHERE "channelId" = ANY($1)) numbered
     WHERE place % ${PAGE} = 1 AND place > 1`,
    [catalog.channelIds],
  );
  return shuffled(pages, 5);
}
