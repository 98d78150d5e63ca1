import { z } from 'zod';
import type { Context } from '../graph/context.js';
import { forbidden, found } from '../graph/errors.js';
import { validate } from '../graph/validation.js';
import { writeChannel } from '../guilds/access.js';
import { has } from '../guilds/permissions.js';
import { isPresent } from '../lib/collections.js';
import { accessOwn, MEMBERS } from '../systems/access.js';
import { writeMessage, type MessageWrite } from './access.js';
import type { MessageRow } from './loaders.js';
import { mentionedUsers } from './mentions.js';
import { loadProfile, NO_PERSONA, personaOf } from './proxy/profile.js';
import { messageText } from './send.js';

const ID_FIELD = ['input', 'id'];

function requireAuthor({ actor, message }: MessageWrite): void {
  if (actor.id !== message.authorId)
    throw forbidden('NOT_YOURS', 'This is not your message.', { subject: 'Message' });
}

/** Changing a message is speaking, so a mute or a ban stops it too. */
function rewrite(
  context: Context,
  id: string,
  decide: (messageWrite: MessageWrite) => Promise<Partial<Omit<MessageRow, 'reactions'>>>,
): Promise<MessageRow> {
  return writeMessage(context, id, ID_FIELD, async (messageWrite) => {
    const { tx, access, channel, message, place } = messageWrite;
    requireAuthor(messageWrite);
    access.require('SEND_MESSAGES', channel);
    tx.emit({ type: 'MessageUpdated', ...place });
    const data = await decide(messageWrite);
    return { ...message, ...(await tx.prisma.message.update({ where: { id }, data })) };
  });
}

export function updateMessage(context: Context, input: { id: string }): Promise<MessageRow> {
  return rewrite(context, input.id, async ({ tx, actor, message, place }) => {
    if (message.systemId !== null && message.systemId !== actor.systemId) {
      throw forbidden('NOT_YOURS', 'You have left the system that this message speaks for.', {
        subject: 'Message',
      });
    }
    const { text } = validate(z.object({ text: messageText }), input);
    const before = message.mentionedUserIds;
    const now = await mentionedUsers(context.rows, text);
    const { messageId, channelId } = place;
    await tx.prisma.mention.deleteMany({ where: { messageId } });
    await tx.prisma.mention.createMany({
      data: now.map((userId) => ({ messageId, channelId, userId, mentionedAt: tx.nowMicros })),
    });
    for (const userId of now)
      if (!before.includes(userId)) tx.emit({ type: 'MentionAdded', ...place, userId });
    for (const userId of before)
      if (!now.includes(userId)) tx.emit({ type: 'MentionRemoved', ...place, userId });
    return { text, mentionedUserIds: now, editedAt: tx.now };
  });
}

export function setMessageMember(
  context: Context,
  id: string,
  memberId: string | null | undefined,
): Promise<MessageRow> {
  return rewrite(context, id, async ({ actor, channel }) => {
    if (!isPresent(memberId)) return NO_PERSONA;
    const member = await accessOwn(context, MEMBERS, memberId, ['input', 'memberId']);
    return personaOf(
      found(await loadProfile(context.rows, actor.systemId, channel.guildId), 'System'),
      member,
    );
  });
}

export function deleteMessage(context: Context, id: string): Promise<string> {
  return writeMessage(context, id, ID_FIELD, async (messageWrite) => {
    const { tx, access, channel, message, place } = messageWrite;
    if (!has(access.permissionsIn(channel), 'MANAGE_MESSAGES')) requireAuthor(messageWrite);
    await tx.prisma.message.delete({ where: { id } });
    if (message.pinnedAt !== null) tx.emit({ type: 'MessageUnpinned', ...place });
    for (const userId of message.mentionedUserIds)
      tx.emit({ type: 'MentionRemoved', ...place, userId });
    tx.emit({ type: 'MessageDeleted', ...place });
    return id;
  });
}

export function markChannelRead(context: Context, channelId: string): Promise<string> {
  return writeChannel(
    context,
    channelId,
    ['input', 'channelId'],
    async ({ tx, actor: { id: userId }, channel }) => {
      // Under the guild's lock, a new id is above every message so far and below all later ones.
      const readUpTo = tx.newId();
      await tx.prisma.readMark.upsert({
        where: { userId_channelId: { userId, channelId } },
        create: { userId, channelId, readUpTo },
        update: { readUpTo },
      });
      tx.emit({ type: 'ChannelRead', guildId: channel.guildId, channelId, userId });
      return channelId;
    },
  );
}
