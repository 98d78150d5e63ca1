// Guilds in the shapes of Discord's API v6. What Tutti lacks has its zero value.
// The misspelt keys are those of shinpuru's documentation, sent beside the real ones.
import { MEMBER_FIELDS, memberShape, type Member } from './member-shapes.js';
import { NEVER, wholeSeconds } from './times.js';

export interface Role {
  id: string;
  name: string;
  mentionable: boolean;
  hoist: boolean;
  color: number;
  position: number;
  permissionBits: number;
}

const ROLE_FIELDS = 'id name mentionable hoist color position permissionBits';

function roleShape({ permissionBits, ...role }: Role): object {
  return { ...role, managed: false, permissions: permissionBits, permission: permissionBits };
}

const CHANNEL_TYPES = { TEXT: 0, VOICE: 2, CATEGORY: 4, NEWS: 5, STORE: 6 };

interface Channel {
  id: string;
  name: string;
  topic: string | null;
  type: keyof typeof CHANNEL_TYPES;
  nsfw: boolean;
  position: number;
  bitrate: number;
  userLimit: number;
  parent: { id: string } | null;
  overwrites:
    { targetId: string; targetType: string; allowBits: number; denyBits: number }[] | null;
  messages: { nodes: { id: string }[] };
  pins: { pinnedAt: string | null }[];
}

const CHANNEL_FIELDS = `id name topic type nsfw position bitrate userLimit parent { id }
  overwrites { targetId targetType allowBits denyBits }
  messages(last: 1) { nodes { id } } pins { pinnedAt }`;

function channelShape(channel: Channel, guildId: string): object {
  return {
    id: channel.id,
    guild_id: guildId,
    name: channel.name,
    topic: channel.topic ?? '',
    type: CHANNEL_TYPES[channel.type],
    last_message_id: channel.messages.nodes[0]?.id ?? '',
    last_pin_timestamp: channel.pins.at(-1)?.pinnedAt ?? '',
    nsfw: channel.nsfw,
    nfsw: channel.nsfw,
    icon: '',
    position: channel.position,
    bitrate: channel.bitrate,
    recipients: null,
    permission_overwrites: (channel.overwrites ?? []).map((overwrite) => ({
      id: overwrite.targetId,
      type: overwrite.targetType.toLowerCase(),
      deny: overwrite.denyBits,
      allow: overwrite.allowBits,
    })),
    user_limit: channel.userLimit,
    parent_id: channel.parent?.id ?? '',
    rate_limit_per_user: 0,
  };
}

export interface GuildSummary {
  id: string;
  name: string;
  iconUrl: string | null;
  memberCount: number;
  createdAt: string;
}

export const SUMMARY_FIELDS = 'id name iconUrl memberCount createdAt';

export function reducedGuildShape(guild: GuildSummary, ownerId: string): object {
  return {
    id: guild.id,
    name: guild.name,
    icon: '',
    icon_url: guild.iconUrl ?? '',
    region: '',
    owner_id: ownerId,
    // When the bot joined: the server's own user is there from the start.
    joined_at: guild.createdAt,
    member_count: guild.memberCount,
  };
}

export interface GuildPreview extends GuildSummary {
  description: string | null;
  ownerId: string;
  everyoneRole: Role;
}

export const PREVIEW_FIELDS = `${SUMMARY_FIELDS} description ownerId everyoneRole { ${ROLE_FIELDS} }`;

/** Discord's libraries call a guild large above this many members. */
const LARGE_GUILD = 250;

/** Every key of a guild, with only what an invite tells filled in. */
function outlineShape(guild: Omit<GuildPreview, 'everyoneRole'>): object {
  return {
    ...reducedGuildShape(guild, guild.ownerId),
    afk_channel_id: '',
    splash: '',
    verification_level: 0,
    embed_enabled: false,
    large: guild.memberCount > LARGE_GUILD,
    unavailable: false,
    unavaliable: false,
    mfa_level: 0,
    mfa_enabled: false,
    description: guild.description ?? '',
    banner: '',
    premium_tier: 0,
    premium_subscription_count: 0,
    premium_subscription_ammount: 0,
    channels: null,
    self_member: null,
    backups_enabled: false,
    latest_backup_entry: NEVER,
  };
}

export function previewShape(guild: GuildPreview): object {
  return { ...outlineShape(guild), roles: [roleShape(guild.everyoneRole)] };
}

export interface Guild extends GuildSummary {
  description: string | null;
  owner: { id: string };
  afkChannel: { id: string } | null;
  verificationLevel: number;
  channels: Channel[];
  viewerMember: Member | null;
  roles: Role[] | null;
  moderationSettings: { backupsEnabled: boolean } | null;
  backups: { createdAt: string }[] | null;
}

export const GUILD_FIELDS = `${SUMMARY_FIELDS} description owner { id } afkChannel { id }
  verificationLevel channels { ${CHANNEL_FIELDS} } viewerMember { ${MEMBER_FIELDS} }
  roles { ${ROLE_FIELDS} } moderationSettings { backupsEnabled } backups { createdAt }`;

export function guildShape(guild: Guild, self: Member): object {
  const latestBackup = guild.backups?.at(-1);
  return {
    ...outlineShape({ ...guild, ownerId: guild.owner.id }),
    afk_channel_id: guild.afkChannel?.id ?? '',
    verification_level: guild.verificationLevel,
    roles: guild.roles?.map(roleShape),
    channels: guild.channels.map((channel) => channelShape(channel, guild.id)),
    self_member: memberShape(self, guild),
    backups_enabled: guild.moderationSettings?.backupsEnabled,
    latest_backup_entry: latestBackup ? wholeSeconds(latestBackup.createdAt) : NEVER,
  };
}
