import type { Context } from '../graph/context.js';
import { found, type FieldPath } from '../graph/errors.js';
import { findChannel, guildIdsOf, writeGuild, type GuildWrite } from '../guilds/access.js';
import { accessOf } from '../guilds/guild-access.js';
import type { ChannelRow } from '../guilds/loaders.js';
import { has } from '../guilds/permissions.js';
import { after, all, type MaybePromise } from '../lib/maybe-promise.js';
import { MINUTE_MS } from '../lib/time.js';
import { messageById, type MessageRow } from './loaders.js';

/** Without READ_MESSAGE_HISTORY, a message can be read for this long, so that it arrives live. */
const LIVE_MS = MINUTE_MS;

export function mayRead(
  context: Context,
  message: Pick<MessageRow, 'channelId' | 'createdAt'>,
): MaybePromise<boolean> {
  const isLive = Date.now() - message.createdAt.getTime() < LIVE_MS;
  return after(
    findChannel(context, message.channelId, isLive ? 'VIEW_CHANNEL' : 'READ_MESSAGE_HISTORY'),
    Boolean,
  );
}

export function findMessage(context: Context, id: string | null): MaybePromise<MessageRow | null> {
  if (id === null) return null;
  return after(context.rows.get(messageById, id), (message) =>
    message ? after(mayRead(context, message), (may) => (may ? message : null)) : null,
  );
}

/** The channels whose history the viewer may read, joined by commas. */
export function readableChannels(
  { rows, viewer }: Context,
  guildId: string | null | undefined,
): MaybePromise<string> {
  return viewer.ask(`readable in ${guildId ?? '*'}`, ({ user }) =>
    after(guildIdsOf(rows, user), (visible) => {
      const wanted = visible.filter((id) => id === (guildId ?? id));
      return after(all(wanted.map((id) => accessOf(rows, id, user))), (guilds) =>
        guilds
          .flatMap(
            (access) =>
              access?.guild.channels.filter((channel) =>
                has(access.permissionsIn(channel), 'READ_MESSAGE_HISTORY'),
              ) ?? [],
          )
          .map(({ id }) => id)
          .join(),
      );
    }),
  );
}

export interface MessageWrite extends GuildWrite {
  channel: ChannelRow;
  message: MessageRow;
  /** What every change to the message names. */
  place: { guildId: string; channelId: string; messageId: string };
}

export async function writeMessage<T>(
  context: Context,
  id: string,
  field: FieldPath,
  work: (messageWrite: MessageWrite) => Promise<T>,
): Promise<T> {
  async function access(): Promise<{ message: MessageRow; channel: ChannelRow }> {
    const message = found(await findMessage(context, id), 'Message', field);
    return {
      message,
      channel: found(await findChannel(context, message.channelId), 'Message', field),
    };
  }
  context.viewer.requireUser();
  const { guildId, id: channelId } = (await access()).channel;
  return writeGuild(context, guildId, async (guildWrite) =>
    work({ ...guildWrite, ...(await access()), place: { guildId, channelId, messageId: id } }),
  );
}
