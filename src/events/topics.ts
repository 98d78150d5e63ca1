import type { Change } from './changes.js';

/** A topic only narrows down who is asked. Each subscription decides what its viewer may see. */
export const topics = {
  server: 'server',
  people: 'people',
  user: (id: string): string => `user:${id}`,
  system: (id: string): string => `system:${id}`,
  guild: (id: string): string => `guild:${id}`,
  /** The messages of all of a guild's channels. */
  chat: (guildId: string): string => `chat:${guildId}`,
  channel: (id: string): string => `channel:${id}`,
} as const;

export function topicsOf(change: Change): string[] {
  switch (change.type) {
    case 'AccountUpdated':
    case 'MentionAdded':
    case 'MentionRemoved':
    case 'ChannelRead':
      return [topics.user(change.userId)];
    case 'UserOnline':
    case 'UserOffline':
      return [topics.people];
    case 'ChannelUpdated':
      return [topics.guild(change.guildId), topics.channel(change.channelId)];
    case 'MessagesRewritten':
      return [topics.chat(change.guildId), topics.channel(change.channelId)];
  }
  if ('systemId' in change) return [topics.system(change.systemId)];
  if ('messageId' in change) return [topics.chat(change.guildId), topics.channel(change.channelId)];
  const concerned = 'userId' in change ? [topics.user(change.userId)] : [];
  if ('guildId' in change) return [topics.guild(change.guildId), ...concerned];
  return 'userId' in change ? [topics.people, ...concerned] : [topics.server];
}
