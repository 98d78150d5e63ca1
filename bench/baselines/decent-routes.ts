import { createHash } from 'node:crypto';
import { Router } from 'express';
import { z } from 'zod';
import type { Message } from '../../src/db/generated/client.js';
import { accountOf, Refusal, requireAccount } from './credentials.js';
import { installation, newEvent, newSnowflake, prisma } from './database.js';
import { checkChannel, READ_MESSAGE_HISTORY, SEND_MESSAGES } from './guild-access.js';
import { tagsOf } from './privacy.js';

type Proxied = Pick<Message, 'text' | 'systemId' | 'memberId' | 'proxyName' | 'proxyAvatarUrl'>;

/** The longest tag that fits wins. */
async function matchProxy(systemId: string, text: string): Promise<Proxied | undefined> {
  const system = await prisma.system.findUnique({
    where: { id: systemId },
    select: {
      tag: true,
      avatarUrl: true,
      members: {
        select: {
          id: true,
          name: true,
          displayName: true,
          avatarUrl: true,
          proxyTags: true,
          keepProxy: true,
        },
      },
    },
  });
  if (!system) return undefined;
  const [match] = system.members
    .flatMap((member) =>
      tagsOf(member).map((tag) => ({ member, prefix: tag.prefix ?? '', suffix: tag.suffix ?? '' })),
    )
    .filter(
      ({ prefix, suffix }) => text.startsWith(prefix) && text.slice(prefix.length).endsWith(suffix),
    )
    .sort((a, b) => b.prefix.length + b.suffix.length - a.prefix.length - a.suffix.length);
  if (!match) return undefined;
  const { member, prefix, suffix } = match;
  return {
    text: member.keepProxy ? text : text.slice(prefix.length, text.length - suffix.length).trim(),
    systemId,
    memberId: member.id,
    proxyName: `${member.displayName ?? member.name} ${system.tag ?? ''}`.trim(),
    proxyAvatarUrl: member.avatarUrl ?? system.avatarUrl,
  };
}

const historyQuery = z.object({ before: z.string().optional() });
const newMessage = z.object({ channelID: z.string(), text: z.string() });

export const decentRoutes = Router()
  .get('/channels/:id/messages', async (request, response) => {
    const { before } = historyQuery.parse(request.query);
    const channelId = request.params.id;
    await checkChannel(
      channelId,
      await accountOf(request.get('x-session-id')),
      READ_MESSAGE_HISTORY,
    );
    // The cursor's own message comes along, which proves that it exists.
    const messages = await prisma.message.findMany({
      where: { channelId, id: { lte: before } },
      orderBy: { id: 'desc' },
      take: before ? 51 : 50,
      omit: {
        systemId: true,
        memberId: true,
        replyToId: true,
        idempotencyKey: true,
        pinnedAt: true,
      },
    });
    if (before && messages.shift()?.id !== before) throw new Refusal(404);
    response.json({
      messages: messages.reverse().map((message) => ({
        id: message.id,
        channelID: message.channelId,
        text: message.text,
        authorID: message.authorId,
        authorUsername: message.proxyName ?? message.authorName,
        authorAvatarURL: message.proxyAvatarUrl ?? message.authorAvatarUrl,
        authorFlair: message.authorFlair ?? '',
        date: message.createdAt.getTime(),
        dateCreated: message.createdAt.getTime(),
        editDate: message.editedAt?.getTime() ?? null,
        dateEdited: message.editedAt?.getTime() ?? null,
        reactions: [],
        mentionedUserIDs: message.mentionedUserIds,
      })),
    });
  })
  .post('/messages', async (request, response) => {
    const account = await requireAccount(request.get('x-session-id'));
    const { channelID: channelId, text } = newMessage.parse(request.body);
    const [proxied, sanctions] = await Promise.all([
      account.systemId ? matchProxy(account.systemId, text) : undefined,
      prisma.sanction.count({ where: { userId: account.id, guildId: installation.homeGuildId } }),
      checkChannel(channelId, account, SEND_MESSAGES),
    ]);
    if (sanctions > 0) throw new Refusal(403);
    const id = newSnowflake();
    const avatarHash = createHash('md5').update(account.id).digest('hex');
    await prisma.$transaction([
      prisma.message.createMany({
        data: {
          id,
          channelId,
          text,
          authorId: account.id,
          authorName: account.username,
          authorAvatarUrl: `https://seccdn.libravatar.org/avatar/${avatarHash}?d=retro`,
          authorFlair: account.flair,
          createdAt: new Date(),
          ...proxied,
        },
      }),
      newEvent(`channel:${channelId}`, { type: 'MessageCreated', id }),
    ]);
    response.status(201).json({ messageID: id });
  });
