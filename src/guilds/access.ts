// The ways for a viewer to reach a guild or a channel. Hidden and missing look the same.
import type { User } from '../db/models.js';
import type { Rows } from '../events/rows.js';
import type { Transaction } from '../events/writer.js';
import { write, type Context } from '../graph/context.js';
import { found, type FieldPath } from '../graph/errors.js';
import { locks } from '../graph/locks.js';
import { loadServer } from '../graph/server-record.js';
import { isPresent, unique } from '../lib/collections.js';
import { after, all, type MaybePromise } from '../lib/maybe-promise.js';
import { accessOf, type GuildAccess } from './guild-access.js';
import { channelsById, loadChannel, membershipsOfUser, type ChannelRow } from './loaders.js';
import { has, type Permission } from './permissions.js';

export function accessGuild(
  { rows, viewer }: Context,
  id: string,
): MaybePromise<GuildAccess | null> {
  return after(accessOf(rows, id, viewer.user), (access) => (access?.isVisible ? access : null));
}

export function accessAsMember(context: Context, id: string): MaybePromise<GuildAccess | null> {
  return after(accessGuild(context, id), (access) => (access?.member ? access : null));
}

/** The home guild, and those that the user has joined. */
export function guildIdsOf(rows: Rows, user: User | null): MaybePromise<string[]> {
  const facts = all([loadServer(rows), user ? rows.get(membershipsOfUser, user.id) : []]);
  return after(facts, ([server, memberships]) =>
    unique([server.homeGuildId, ...memberships.map(({ guildId }) => guildId)]),
  );
}

/** Whether the viewer has a permission in a channel. Asks no more, so events can be shared. */
export function viewerMay(
  { rows, viewer }: Context,
  permission: Permission,
  { guildId, id }: Pick<ChannelRow, 'guildId' | 'id'>,
): MaybePromise<boolean> {
  return viewer.ask(`${permission} ${id}`, ({ user, standing }) =>
    after(accessOf(rows, guildId, user), (access) => {
      const channel = access && channelsById(access.guild).get(id);
      return (
        standing === 'admitted' &&
        isPresent(channel) &&
        has(access?.permissionsIn(channel) ?? 0, permission)
      );
    }),
  );
}

export function findChannel(
  context: Context,
  id: string,
  permission: Permission = 'VIEW_CHANNEL',
): MaybePromise<ChannelRow | null> {
  return after(loadChannel(context.rows, id), (channel) => {
    if (!channel) return null;
    return after(viewerMay(context, permission, channel), (may) => (may ? channel : null));
  });
}

export interface GuildWrite {
  tx: Transaction;
  access: GuildAccess;
  actor: User;
}

/** Runs an action of a signed-in user under the guild's lock. */
export async function writeGuild<T>(
  context: Context,
  guildId: string,
  work: (guildWrite: GuildWrite) => Promise<T>,
): Promise<T> {
  context.viewer.requireUser();
  // Outsiders do not get to hold the lock.
  found(await accessGuild(context, guildId), 'Guild');
  return write(context, [locks.guild(guildId)], async (tx) => {
    const actor = context.viewer.requireUser();
    return work({ tx, actor, access: found(await accessGuild(context, guildId), 'Guild') });
  });
}

export async function writeChannel<T>(
  context: Context,
  channelId: string,
  field: FieldPath,
  work: (channelWrite: GuildWrite & { channel: ChannelRow }) => Promise<T>,
): Promise<T> {
  context.viewer.requireUser();
  const { guildId } = found(await findChannel(context, channelId), 'Channel', field);
  return writeGuild(context, guildId, async (guildWrite) =>
    work({
      ...guildWrite,
      channel: found(await findChannel(context, channelId), 'Channel', field),
    }),
  );
}
