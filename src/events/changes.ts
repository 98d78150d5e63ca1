// What the event log stores. A change holds ids, never text: what a subscriber gets is read at
// delivery, so that privacy and deletions apply to replays too. These shapes are stored data.
import type { ChannelType } from '../db/models.js';

export type ServerChange =
  /** The history before this point is gone; everything may have changed. */
  | { type: 'LogRestarted' }
  | { type: 'ServerUpdated' }
  | { type: 'EmoteCreated' | 'EmoteDeleted'; shortcode: string };

export type UserChange =
  | {
      type: 'UserRegistered' | 'UserUpdated' | 'UserAuthorized' | 'UserDeauthorized';
      userId: string;
    }
  | { type: 'UserDeleted'; userId: string; wasAuthorized: boolean }
  | { type: 'UserOnline' | 'UserOffline'; userId: string }
  /** Something that only the user sees: sessions, API token, system link or invitations. */
  | { type: 'AccountUpdated'; userId: string; sessionIds?: string[] };

/** What a change to a member or group did to the list that strangers see. */
export type PublicEffect = 'none' | 'added' | 'changed' | 'removed';

export type SystemChange =
  | { type: 'SystemCreated' | 'SystemDeleted'; systemId: string }
  | { type: 'SystemUpdated' | 'SystemImported'; systemId: string; isPublic: boolean }
  | { type: 'SystemAccountsUpdated'; systemId: string }
  | { type: 'ProxySettingsUpdated'; systemId: string; guildId: string }
  | {
      type: 'MemberCreated' | 'MemberUpdated' | 'MemberDeleted';
      systemId: string;
      memberId: string;
      effect: PublicEffect;
    }
  | {
      type: 'GroupCreated' | 'GroupUpdated' | 'GroupDeleted';
      systemId: string;
      groupId: string;
      effect: PublicEffect;
    }
  | {
      type: 'SwitchLogged' | 'SwitchUpdated' | 'SwitchDeleted';
      systemId: string;
      switchId: string;
      /** Whether strangers saw it as the latest switch. */
      wasLatest: boolean;
    };

/** Enough of a channel's overwrites to tell who could see it. */
export interface OverwriteRecord {
  targetId: string;
  allow: number;
  deny: number;
}

export type GuildChange =
  | { type: 'GuildUpdated' | 'GuildDeleted'; guildId: string }
  | { type: 'RoleCreated' | 'RoleUpdated' | 'RoleDeleted'; guildId: string; roleId: string }
  | {
      type: 'GuildMemberJoined' | 'GuildMemberUpdated' | 'GuildMemberLeft';
      guildId: string;
      userId: string;
    }
  | { type: 'ChannelCreated'; guildId: string; channelId: string }
  | {
      type: 'ChannelUpdated' | 'ChannelDeleted';
      guildId: string;
      channelId: string;
      channelType: ChannelType;
      overwritesBefore: OverwriteRecord[];
    }
  | { type: 'InvitesUpdated'; guildId: string };

interface MessagePlace {
  guildId: string;
  channelId: string;
  messageId: string;
}

export type ChatChange =
  | ({ type: 'MessageCreated' | 'MessageUpdated' | 'MessageDeleted' } & MessagePlace)
  | ({ type: 'MessagePinned' | 'MessageUnpinned' | 'ReactionsUpdated' } & MessagePlace)
  | ({ type: 'MentionAdded' | 'MentionRemoved'; userId: string } & MessagePlace)
  /** Too many messages changed to name them: an account or a system was deleted. */
  | { type: 'MessagesRewritten'; guildId: string; channelId: string }
  | { type: 'ChannelRead'; guildId: string; channelId: string; userId: string };

export type ModerationChange =
  | {
      type: 'ReportCreated' | 'ReportRevoked' | 'ReportExpired';
      guildId: string;
      reportId: string;
      userId: string;
    }
  | { type: 'ModerationSettingsUpdated' | 'BackupsUpdated'; guildId: string };

export type Change =
  ServerChange | UserChange | SystemChange | GuildChange | ChatChange | ModerationChange;

export type ChangeType = Change['type'];

export interface LoggedEvent {
  position: bigint;
  topics: string[];
  change: Change;
}

/** The frequent changes that alter no credential, membership, permission or system ownership. */
const LEAVE_ACCESS_ALONE: ReadonlySet<ChangeType> = new Set([
  'MessageCreated',
  'MessageUpdated',
  'MessageDeleted',
  'ReactionsUpdated',
  'MentionAdded',
  'MentionRemoved',
  'ChannelRead',
  'UserOnline',
  'UserOffline',
  'SwitchLogged',
  'ProxySettingsUpdated',
] as const);

export function mayAlterAccess({ type }: Change): boolean {
  return !LEAVE_ACCESS_ALONE.has(type);
}
