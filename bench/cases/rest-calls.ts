import { PAGE, type Catalog, type Page, type Person } from '../data/catalog.js';
import type { Database } from '../data/cluster.js';
import { GUILD_MODERATORS } from '../data/seed.js';
import { sentences } from '../data/sql-helpers.js';
import { bearer, get, post, type Call } from '../load/call.js';
import { itemAt } from '../load/random.js';

/** Undefined is an anonymous caller. */
export type Caller = Person | undefined;

const TEXTS = sentences();

const systemToken = (caller: Caller): Call['headers'] =>
  caller ? { authorization: caller.systemToken } : {};
const sessionId = (caller: Caller): Call['headers'] =>
  caller ? { 'x-session-id': caller.session } : {};

function systemRead(route: string, setting: string): (owner: Person, caller: Caller) => Call {
  return (owner, caller) => {
    const refused = caller !== owner && owner.hidden.includes(setting);
    return get(`/v1/s/${owner.systemId}/${route}`, systemToken(caller), refused ? 403 : 200);
  };
}

export const memberList = systemRead('members', 'memberList');
export const fronters = systemRead('fronters', 'front');

export function history({ channelId, before }: Partial<Page>, caller: Caller, status = 200): Call {
  const query = `limit=${PAGE}${before ? `&before=${before}` : ''}`;
  return get(`/api/channels/${String(channelId)}/messages?${query}`, sessionId(caller), status);
}

export function reports(owner: Person, caller: Caller, status = 200): Call {
  return get(`/api/guilds/${owner.guildId}/reports`, bearer(caller?.session), status);
}

/** Messages from each of `people` in turn, all with a proxy tag. */
export function proxiedMessage(catalog: Catalog, people: readonly Person[], serial: number): Call {
  const sender = itemAt(people, serial);
  const text = `m${Math.floor(serial / 7) % sender.memberIds.length}: ${itemAt(TEXTS, serial)}`;
  const channelID = itemAt(catalog.channelIds, serial);
  return post('/api/messages', sessionId(sender), { channelID, text }, 201);
}

/** The four writes that each outdate one kind of read, in turn and all over the working set. */
export function mixedWrites(
  database: Database,
  catalog: Catalog,
  people: readonly Person[],
): () => Call {
  const writers: ((owner: Person, turn: number) => Call)[] = [
    (_owner, turn) => proxiedMessage(catalog, people, turn),
    (owner, turn) => {
      const path = `/v1/m/${itemAt(owner.memberIds, turn)}`;
      const description = `${itemAt(TEXTS, turn)} ${turn}`;
      return { ...post(path, systemToken(owner), { description }), method: 'PATCH' };
    },
    (owner, turn) => {
      // Never the seeded order, nor that of this system's previous turn.
      const lap = Math.floor(turn / people.length) % 3;
      const members = [itemAt(owner.memberIds, lap + 2), itemAt(owner.memberIds, lap)];
      return post('/v1/s/switches', systemToken(owner), { members }, 204);
    },
    (owner, turn) => {
      const victim = catalog.after(owner, GUILD_MODERATORS + 1);
      const path = `/api/guilds/${owner.guildId}/${victim.userId}/reports`;
      return post(
        path,
        bearer(catalog.after(owner, 1).session),
        { type: 3, reason: itemAt(TEXTS, turn) },
        201,
      );
    },
  ];
  return () => {
    const serial = database.writes++;
    const turn = Math.floor(serial / writers.length);
    return itemAt(writers, serial)(itemAt(people, turn), turn);
  };
}
