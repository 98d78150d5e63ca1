// Decent's objects: what to select from the graph for each, and how to reshape it.

export const MESSAGE_FIELDS = `id channelId text authorId displayName avatarUrl authorFlair
  createdAt editedAt mentionedUserIds reactions { emoji userIds }`;

export interface MessageData {
  id: string;
  channelId: string;
  text: string;
  authorId: string;
  displayName: string;
  avatarUrl: string;
  authorFlair: string | null;
  createdAt: string;
  editedAt: string | null;
  mentionedUserIds: string[];
  reactions: { emoji: string; userIds: string[] }[];
}

export function toMessage(message: MessageData): object {
  const created = Date.parse(message.createdAt);
  const edited = message.editedAt === null ? null : Date.parse(message.editedAt);
  return {
    id: message.id,
    channelID: message.channelId,
    text: message.text,
    authorID: message.authorId,
    authorUsername: message.displayName,
    authorAvatarURL: message.avatarUrl,
    authorFlair: message.authorFlair ?? '',
    dateCreated: created,
    dateEdited: edited,
    // The names that Decent's own clients read.
    date: created,
    editDate: edited,
    reactions: message.reactions.map(({ emoji, userIds }) => ({ emoji, userIDs: userIds })),
    mentionedUserIDs: message.mentionedUserIds,
  };
}

/** Needs the home guild's id in `$home`. */
export const USER_FIELDS = `id username avatarUrl isAdmin flair online authorized isViewer email
  mentions(first: 100, guildId: $home) { nodes { ${MESSAGE_FIELDS} } }`;

export interface UserData {
  id: string;
  username: string;
  avatarUrl: string;
  isAdmin: boolean;
  flair: string | null;
  online: boolean;
  authorized: boolean | null;
  isViewer: boolean;
  email: string | null;
  mentions: { nodes: MessageData[] } | null;
}

export function toUser(user: UserData): object {
  return {
    id: user.id,
    username: user.username,
    avatarURL: user.avatarUrl,
    permissionLevel: user.isAdmin ? 'admin' : 'member',
    flair: user.flair,
    online: user.online,
    mentions: user.mentions?.nodes.map(toMessage) ?? [],
    authorized: user.authorized ?? undefined,
    email: user.isViewer ? user.email : undefined,
  };
}

export const CHANNEL_FIELDS = 'id name type inHomeGuild';
export const UNREAD_FIELD = 'unread { count oldestMessageId }';

export interface ChannelData {
  id: string;
  name: string;
  type: string;
  inHomeGuild: boolean;
  unread?: { count: number; oldestMessageId: string | null } | null;
}

export function holdsMessages(channelType: string): boolean {
  return channelType === 'TEXT' || channelType === 'NEWS';
}

export function isDecentChannel({ type, inHomeGuild }: ChannelData): boolean {
  return inHomeGuild && holdsMessages(type);
}

export function toChannel({ id, name, unread }: ChannelData): object {
  return {
    id,
    name,
    unreadMessageCount: unread?.count,
    oldestUnreadMessageID: unread?.oldestMessageId,
  };
}

export const EMOTE_FIELDS = 'shortcode imageUrl';

export interface EmoteData {
  shortcode: string;
  imageUrl: string;
}

export function toEmote({ shortcode, imageUrl }: EmoteData): object {
  return { shortcode, imageURL: imageUrl };
}
