CREATE TYPE "ProxySwitchMode" AS ENUM ('OFF', 'NEW', 'ADD');

CREATE TYPE "IdPadding" AS ENUM ('OFF', 'LEFT', 'RIGHT');

CREATE TYPE "AutoproxyMode" AS ENUM ('OFF', 'FRONT', 'LATCH', 'MEMBER');

CREATE TYPE "ChannelType" AS ENUM ('TEXT', 'VOICE', 'CATEGORY', 'NEWS', 'STORE');

CREATE TYPE "OverwriteTarget" AS ENUM ('ROLE', 'MEMBER');

CREATE TYPE "ReportType" AS ENUM ('KICK', 'BAN', 'MUTE', 'WARN', 'AD');

CREATE TYPE "SanctionKind" AS ENUM ('BAN', 'MUTE');

CREATE TABLE "Server" (
    "id" INTEGER NOT NULL DEFAULT 1,
    "secret" BYTEA NOT NULL,
    "logEpoch" INTEGER NOT NULL DEFAULT 1,
    "homeGuildId" TEXT COLLATE "C" NOT NULL,
    "botUserId" TEXT COLLATE "C" NOT NULL,
    "name" TEXT NOT NULL DEFAULT 'Unnamed Decent chat server',
    "authorizationMessage" TEXT NOT NULL DEFAULT 'Unauthorized - contact this server''s webmaster to authorize your account for interacting with the server.',
    "requireAuthorization" BOOLEAN NOT NULL DEFAULT false,
    "useSecure" BOOLEAN NOT NULL DEFAULT false,
    "botStatus" TEXT NOT NULL DEFAULT 'online',
    "botActivity" TEXT NOT NULL DEFAULT 'Tutti',
    "welcomeInviteCode" TEXT,
    "welcomeMessage" TEXT NOT NULL DEFAULT '',

    CONSTRAINT "Server_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "Event" (
    "position" BIGINT NOT NULL,
    "topics" TEXT[] NOT NULL,
    "change" JSONB NOT NULL,
    "createdAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "Event_pkey" PRIMARY KEY ("position")
);

CREATE TABLE "EventOutbox" (
    "id" BIGSERIAL NOT NULL,
    "events" JSONB NOT NULL,

    CONSTRAINT "EventOutbox_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "Node" (
    "id" TEXT COLLATE "C" NOT NULL,
    "seenAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "Node_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "User" (
    "id" TEXT COLLATE "C" NOT NULL,
    "username" TEXT COLLATE "C" NOT NULL,
    "passwordHash" TEXT,
    "isAdmin" BOOLEAN NOT NULL DEFAULT false,
    "authorized" BOOLEAN NOT NULL DEFAULT false,
    "email" TEXT,
    "flair" TEXT,
    "systemId" TEXT COLLATE "C",
    "createdAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "User_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "Session" (
    "id" TEXT COLLATE "C" NOT NULL,
    "userId" TEXT COLLATE "C" NOT NULL,
    "createdAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "expiresAt" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "Session_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "ApiToken" (
    "userId" TEXT COLLATE "C" NOT NULL,
    "salt" TEXT NOT NULL,
    "hits" INTEGER NOT NULL DEFAULT 0,
    "lastAccessAt" TIMESTAMPTZ(3),
    "createdAt" TIMESTAMPTZ(3) NOT NULL,
    "expiresAt" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "ApiToken_pkey" PRIMARY KEY ("userId")
);

CREATE TABLE "Presence" (
    "userId" TEXT COLLATE "C" NOT NULL,
    "nodeId" TEXT COLLATE "C" NOT NULL,

    CONSTRAINT "Presence_pkey" PRIMARY KEY ("userId","nodeId")
);

CREATE TABLE "System" (
    "id" TEXT COLLATE "C" NOT NULL,
    "uuid" UUID NOT NULL,
    "tokenHash" TEXT COLLATE "C" NOT NULL,
    "name" TEXT,
    "description" TEXT,
    "tag" TEXT,
    "pronouns" TEXT,
    "color" TEXT,
    "avatarUrl" TEXT,
    "bannerUrl" TEXT,
    "hidden" TEXT[] NOT NULL DEFAULT ARRAY[]::TEXT[],
    "createdAt" BIGINT NOT NULL,
    "timeZone" TEXT NOT NULL DEFAULT 'UTC',
    "pingsEnabled" BOOLEAN NOT NULL DEFAULT true,
    "caseSensitiveProxyTags" BOOLEAN NOT NULL DEFAULT true,
    "proxyErrorMessageEnabled" BOOLEAN NOT NULL DEFAULT true,
    "latchTimeout" INTEGER,
    "memberDefaultPrivate" BOOLEAN NOT NULL DEFAULT false,
    "groupDefaultPrivate" BOOLEAN NOT NULL DEFAULT false,
    "showPrivateInfo" BOOLEAN NOT NULL DEFAULT true,
    "idDisplaySplit" BOOLEAN NOT NULL DEFAULT false,
    "idDisplayCaps" BOOLEAN NOT NULL DEFAULT false,
    "idListPadding" "IdPadding" NOT NULL DEFAULT 'OFF',
    "proxySwitch" "ProxySwitchMode" NOT NULL DEFAULT 'OFF',
    "nameFormat" TEXT,
    "descriptionTemplates" TEXT[] NOT NULL DEFAULT ARRAY[]::TEXT[],
    "cardShowColorHex" BOOLEAN NOT NULL DEFAULT false,

    CONSTRAINT "System_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "SystemAlias" (
    "reference" TEXT COLLATE "C" NOT NULL,
    "systemId" TEXT COLLATE "C" NOT NULL,

    CONSTRAINT "SystemAlias_pkey" PRIMARY KEY ("reference")
);

CREATE TABLE "SystemInvitation" (
    "systemId" TEXT COLLATE "C" NOT NULL,
    "userId" TEXT COLLATE "C" NOT NULL,
    "createdAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "SystemInvitation_pkey" PRIMARY KEY ("systemId","userId")
);

CREATE TABLE "ExternalAccount" (
    "id" TEXT COLLATE "C" NOT NULL,
    "systemId" TEXT COLLATE "C" NOT NULL,

    CONSTRAINT "ExternalAccount_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "ExternalMessage" (
    "id" TEXT COLLATE "C" NOT NULL,
    "originalId" TEXT COLLATE "C",
    "senderId" TEXT COLLATE "C" NOT NULL,
    "channelId" TEXT COLLATE "C" NOT NULL,
    "guildId" TEXT COLLATE "C",
    "systemId" TEXT COLLATE "C" NOT NULL,
    "memberId" TEXT COLLATE "C",

    CONSTRAINT "ExternalMessage_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "Member" (
    "id" TEXT COLLATE "C" NOT NULL,
    "uuid" UUID NOT NULL,
    "systemId" TEXT COLLATE "C" NOT NULL,
    "name" TEXT NOT NULL,
    "displayName" TEXT,
    "description" TEXT,
    "pronouns" TEXT,
    "color" TEXT,
    "birthday" TEXT,
    "avatarUrl" TEXT,
    "proxyAvatarUrl" TEXT,
    "bannerUrl" TEXT,
    "proxyTags" JSONB NOT NULL DEFAULT '[]',
    "keepProxy" BOOLEAN NOT NULL DEFAULT false,
    "tts" BOOLEAN NOT NULL DEFAULT false,
    "autoproxyEnabled" BOOLEAN NOT NULL DEFAULT true,
    "hidden" TEXT[] NOT NULL DEFAULT ARRAY[]::TEXT[],
    "createdAt" BIGINT NOT NULL,

    CONSTRAINT "Member_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "MemberActivity" (
    "memberId" TEXT COLLATE "C" NOT NULL,
    "messageCount" INTEGER NOT NULL DEFAULT 0,
    "lastMessageAt" BIGINT,

    CONSTRAINT "MemberActivity_pkey" PRIMARY KEY ("memberId")
);

CREATE TABLE "Group" (
    "id" TEXT COLLATE "C" NOT NULL,
    "uuid" UUID NOT NULL,
    "systemId" TEXT COLLATE "C" NOT NULL,
    "name" TEXT NOT NULL,
    "displayName" TEXT,
    "description" TEXT,
    "color" TEXT,
    "iconUrl" TEXT,
    "bannerUrl" TEXT,
    "hidden" TEXT[] NOT NULL DEFAULT ARRAY[]::TEXT[],
    "createdAt" BIGINT NOT NULL,

    CONSTRAINT "Group_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "GroupMember" (
    "groupId" TEXT COLLATE "C" NOT NULL,
    "memberId" TEXT COLLATE "C" NOT NULL,

    CONSTRAINT "GroupMember_pkey" PRIMARY KEY ("groupId","memberId")
);

CREATE TABLE "Switch" (
    "id" UUID NOT NULL,
    "systemId" TEXT COLLATE "C" NOT NULL,
    "timestamp" BIGINT NOT NULL,
    "memberIds" TEXT[] NOT NULL,

    CONSTRAINT "Switch_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "SystemGuildSettings" (
    "systemId" TEXT COLLATE "C" NOT NULL,
    "guildId" TEXT COLLATE "C" NOT NULL,
    "proxyingEnabled" BOOLEAN NOT NULL DEFAULT true,
    "tag" TEXT,
    "tagEnabled" BOOLEAN NOT NULL DEFAULT true,
    "avatarUrl" TEXT,
    "displayName" TEXT,
    "nameFormat" TEXT,

    CONSTRAINT "SystemGuildSettings_pkey" PRIMARY KEY ("systemId","guildId")
);

CREATE TABLE "MemberGuildSettings" (
    "memberId" TEXT COLLATE "C" NOT NULL,
    "guildId" TEXT COLLATE "C" NOT NULL,
    "displayName" TEXT,
    "avatarUrl" TEXT,
    "keepProxy" BOOLEAN,

    CONSTRAINT "MemberGuildSettings_pkey" PRIMARY KEY ("memberId","guildId")
);

CREATE TABLE "Autoproxy" (
    "systemId" TEXT COLLATE "C" NOT NULL,
    "guildId" TEXT COLLATE "C" NOT NULL,
    "mode" "AutoproxyMode" NOT NULL DEFAULT 'OFF',
    "memberId" TEXT COLLATE "C",
    "lastLatchAt" TIMESTAMPTZ(3),

    CONSTRAINT "Autoproxy_pkey" PRIMARY KEY ("systemId","guildId")
);

CREATE TABLE "Guild" (
    "id" TEXT COLLATE "C" NOT NULL,
    "name" TEXT NOT NULL,
    "description" TEXT,
    "iconUrl" TEXT,
    "ownerId" TEXT COLLATE "C" NOT NULL,
    "afkChannelId" TEXT COLLATE "C",
    "afkTimeout" INTEGER NOT NULL DEFAULT 300,
    "verificationLevel" INTEGER NOT NULL DEFAULT 0,
    "defaultMessageNotifications" INTEGER NOT NULL DEFAULT 0,
    "createdAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "Guild_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "Role" (
    "id" TEXT COLLATE "C" NOT NULL,
    "guildId" TEXT COLLATE "C" NOT NULL,
    "name" TEXT NOT NULL,
    "color" INTEGER NOT NULL DEFAULT 0,
    "position" INTEGER NOT NULL,
    "permissions" INTEGER NOT NULL DEFAULT 0,
    "hoist" BOOLEAN NOT NULL DEFAULT false,
    "mentionable" BOOLEAN NOT NULL DEFAULT false,
    "rules" TEXT[] NOT NULL DEFAULT ARRAY[]::TEXT[],

    CONSTRAINT "Role_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "GuildMember" (
    "guildId" TEXT COLLATE "C" NOT NULL,
    "userId" TEXT COLLATE "C" NOT NULL,
    "nickname" TEXT,
    "roleIds" TEXT[] NOT NULL DEFAULT ARRAY[]::TEXT[],
    "joinedAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "GuildMember_pkey" PRIMARY KEY ("guildId","userId")
);

CREATE TABLE "Channel" (
    "id" TEXT COLLATE "C" NOT NULL,
    "guildId" TEXT COLLATE "C" NOT NULL,
    "type" "ChannelType" NOT NULL DEFAULT 'TEXT',
    "name" TEXT NOT NULL,
    "topic" TEXT,
    "nsfw" BOOLEAN NOT NULL DEFAULT false,
    "position" INTEGER NOT NULL DEFAULT 0,
    "bitrate" INTEGER NOT NULL DEFAULT 0,
    "userLimit" INTEGER NOT NULL DEFAULT 0,
    "parentId" TEXT COLLATE "C",
    "createdAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "Channel_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "PermissionOverwrite" (
    "channelId" TEXT COLLATE "C" NOT NULL,
    "targetId" TEXT COLLATE "C" NOT NULL,
    "targetType" "OverwriteTarget" NOT NULL,
    "allow" INTEGER NOT NULL,
    "deny" INTEGER NOT NULL,

    CONSTRAINT "PermissionOverwrite_pkey" PRIMARY KEY ("channelId","targetId")
);

CREATE TABLE "Invite" (
    "code" TEXT COLLATE "C" NOT NULL,
    "guildId" TEXT COLLATE "C" NOT NULL,
    "creatorId" TEXT COLLATE "C",
    "uses" INTEGER NOT NULL DEFAULT 0,
    "maxUses" INTEGER,
    "expiresAt" TIMESTAMPTZ(3),
    "createdAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "Invite_pkey" PRIMARY KEY ("code")
);

CREATE TABLE "Message" (
    "id" TEXT COLLATE "C" NOT NULL,
    "channelId" TEXT COLLATE "C" NOT NULL,
    "authorId" TEXT COLLATE "C" NOT NULL,
    "authorName" TEXT NOT NULL,
    "authorAvatarUrl" TEXT NOT NULL,
    "authorFlair" TEXT,
    "systemId" TEXT COLLATE "C",
    "memberId" TEXT COLLATE "C",
    "proxyName" TEXT,
    "proxyAvatarUrl" TEXT,
    "text" TEXT NOT NULL,
    "replyToId" TEXT COLLATE "C",
    "mentionedUserIds" TEXT[] NOT NULL DEFAULT ARRAY[]::TEXT[],
    "idempotencyKey" TEXT COLLATE "C",
    "pinnedAt" BIGINT,
    "createdAt" TIMESTAMPTZ(3) NOT NULL,
    "editedAt" TIMESTAMPTZ(3),

    CONSTRAINT "Message_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "Mention" (
    "messageId" TEXT COLLATE "C" NOT NULL,
    "userId" TEXT COLLATE "C" NOT NULL,
    "channelId" TEXT COLLATE "C" NOT NULL,
    "mentionedAt" BIGINT NOT NULL,

    CONSTRAINT "Mention_pkey" PRIMARY KEY ("messageId","userId")
);

CREATE TABLE "Reaction" (
    "messageId" TEXT COLLATE "C" NOT NULL,
    "emoji" TEXT COLLATE "C" NOT NULL,
    "userId" TEXT COLLATE "C" NOT NULL,
    "createdAt" BIGINT NOT NULL,

    CONSTRAINT "Reaction_pkey" PRIMARY KEY ("messageId","emoji","userId")
);

CREATE TABLE "ReadMark" (
    "userId" TEXT COLLATE "C" NOT NULL,
    "channelId" TEXT COLLATE "C" NOT NULL,
    "readUpTo" TEXT COLLATE "C" NOT NULL,

    CONSTRAINT "ReadMark_pkey" PRIMARY KEY ("userId","channelId")
);

CREATE TABLE "Emote" (
    "shortcode" TEXT COLLATE "C" NOT NULL,
    "imageUrl" TEXT NOT NULL,

    CONSTRAINT "Emote_pkey" PRIMARY KEY ("shortcode")
);

CREATE TABLE "Upload" (
    "id" TEXT COLLATE "C" NOT NULL,
    "uploaderId" TEXT COLLATE "C",
    "fileName" TEXT NOT NULL,
    "contentType" TEXT NOT NULL,
    "sha256" TEXT NOT NULL,
    "data" BYTEA NOT NULL,
    "createdAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "Upload_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "Report" (
    "id" TEXT COLLATE "C" NOT NULL,
    "guildId" TEXT COLLATE "C" NOT NULL,
    "type" "ReportType" NOT NULL,
    "executorId" TEXT COLLATE "C" NOT NULL,
    "victimId" TEXT COLLATE "C" NOT NULL,
    "reason" TEXT NOT NULL,
    "attachmentUrl" TEXT,
    "messageId" TEXT COLLATE "C",
    "expiresAt" TIMESTAMPTZ(3),
    "revokedAt" TIMESTAMPTZ(3),
    "revokedById" TEXT COLLATE "C",
    "revokeReason" TEXT,
    "createdAt" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "Report_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "Sanction" (
    "reportId" TEXT COLLATE "C" NOT NULL,
    "guildId" TEXT COLLATE "C" NOT NULL,
    "userId" TEXT COLLATE "C" NOT NULL,
    "kind" "SanctionKind" NOT NULL,
    "expiresAt" TIMESTAMPTZ(3),

    CONSTRAINT "Sanction_pkey" PRIMARY KEY ("reportId")
);

CREATE TABLE "ModerationSettings" (
    "guildId" TEXT COLLATE "C" NOT NULL,
    "prefix" TEXT,
    "autoroleId" TEXT COLLATE "C",
    "modlogChannelId" TEXT COLLATE "C",
    "voiceLogChannelId" TEXT COLLATE "C",
    "joinChannelId" TEXT COLLATE "C",
    "joinText" TEXT,
    "leaveChannelId" TEXT COLLATE "C",
    "leaveText" TEXT,
    "reportsVisibleToAll" BOOLEAN NOT NULL DEFAULT false,
    "backupsEnabledAt" TIMESTAMPTZ(3),

    CONSTRAINT "ModerationSettings_pkey" PRIMARY KEY ("guildId")
);

CREATE TABLE "GuildBackup" (
    "id" TEXT COLLATE "C" NOT NULL,
    "guildId" TEXT COLLATE "C" NOT NULL,
    "data" BYTEA NOT NULL,
    "createdAt" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "GuildBackup_pkey" PRIMARY KEY ("id")
);

CREATE UNIQUE INDEX "User_username_key" ON "User"("username");

CREATE INDEX "User_systemId_idx" ON "User"("systemId");

CREATE INDEX "Session_userId_idx" ON "Session"("userId");

CREATE INDEX "Session_expiresAt_idx" ON "Session"("expiresAt");

CREATE INDEX "Presence_nodeId_idx" ON "Presence"("nodeId");

CREATE UNIQUE INDEX "System_uuid_key" ON "System"("uuid");

CREATE UNIQUE INDEX "System_tokenHash_key" ON "System"("tokenHash");

CREATE INDEX "SystemAlias_systemId_idx" ON "SystemAlias"("systemId");

CREATE INDEX "SystemInvitation_userId_idx" ON "SystemInvitation"("userId");

CREATE INDEX "ExternalAccount_systemId_idx" ON "ExternalAccount"("systemId");

CREATE UNIQUE INDEX "ExternalMessage_originalId_key" ON "ExternalMessage"("originalId");

CREATE INDEX "ExternalMessage_systemId_guildId_idx" ON "ExternalMessage"("systemId", "guildId");

CREATE INDEX "ExternalMessage_memberId_idx" ON "ExternalMessage"("memberId");

CREATE UNIQUE INDEX "Member_uuid_key" ON "Member"("uuid");

CREATE INDEX "Member_systemId_idx" ON "Member"("systemId");

CREATE UNIQUE INDEX "Group_uuid_key" ON "Group"("uuid");

CREATE INDEX "Group_systemId_idx" ON "Group"("systemId");

CREATE INDEX "GroupMember_memberId_idx" ON "GroupMember"("memberId");

CREATE UNIQUE INDEX "Switch_systemId_timestamp_key" ON "Switch"("systemId", "timestamp");

CREATE INDEX "Autoproxy_memberId_idx" ON "Autoproxy"("memberId");

CREATE INDEX "Guild_ownerId_idx" ON "Guild"("ownerId");

CREATE INDEX "Role_guildId_idx" ON "Role"("guildId");

CREATE INDEX "GuildMember_userId_idx" ON "GuildMember"("userId");

CREATE INDEX "Channel_guildId_idx" ON "Channel"("guildId");

CREATE INDEX "Channel_parentId_idx" ON "Channel"("parentId");

CREATE INDEX "PermissionOverwrite_targetId_idx" ON "PermissionOverwrite"("targetId");

CREATE INDEX "Invite_guildId_idx" ON "Invite"("guildId");

CREATE INDEX "Invite_creatorId_idx" ON "Invite"("creatorId");

CREATE INDEX "Message_channelId_id_idx" ON "Message"("channelId", "id");

CREATE INDEX "Message_authorId_idx" ON "Message"("authorId");

CREATE INDEX "Mention_userId_mentionedAt_messageId_idx" ON "Mention"("userId", "mentionedAt", "messageId");

CREATE INDEX "Reaction_userId_idx" ON "Reaction"("userId");

CREATE INDEX "ReadMark_channelId_idx" ON "ReadMark"("channelId");

CREATE INDEX "Upload_uploaderId_idx" ON "Upload"("uploaderId");

CREATE INDEX "Report_guildId_id_idx" ON "Report"("guildId", "id");

CREATE INDEX "Report_guildId_victimId_id_idx" ON "Report"("guildId", "victimId", "id");

CREATE INDEX "Sanction_userId_idx" ON "Sanction"("userId");

CREATE INDEX "Sanction_guildId_idx" ON "Sanction"("guildId");

CREATE INDEX "Sanction_expiresAt_idx" ON "Sanction"("expiresAt");

CREATE INDEX "GuildBackup_guildId_id_idx" ON "GuildBackup"("guildId", "id");

ALTER TABLE "User" ADD CONSTRAINT "User_systemId_fkey" FOREIGN KEY ("systemId") REFERENCES "System"("id") ON DELETE SET NULL ON UPDATE CASCADE;

ALTER TABLE "Session" ADD CONSTRAINT "Session_userId_fkey" FOREIGN KEY ("userId") REFERENCES "User"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "ApiToken" ADD CONSTRAINT "ApiToken_userId_fkey" FOREIGN KEY ("userId") REFERENCES "User"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "Presence" ADD CONSTRAINT "Presence_userId_fkey" FOREIGN KEY ("userId") REFERENCES "User"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "Presence" ADD CONSTRAINT "Presence_nodeId_fkey" FOREIGN KEY ("nodeId") REFERENCES "Node"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "SystemAlias" ADD CONSTRAINT "SystemAlias_systemId_fkey" FOREIGN KEY ("systemId") REFERENCES "System"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "SystemInvitation" ADD CONSTRAINT "SystemInvitation_systemId_fkey" FOREIGN KEY ("systemId") REFERENCES "System"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "SystemInvitation" ADD CONSTRAINT "SystemInvitation_userId_fkey" FOREIGN KEY ("userId") REFERENCES "User"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "ExternalAccount" ADD CONSTRAINT "ExternalAccount_systemId_fkey" FOREIGN KEY ("systemId") REFERENCES "System"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "ExternalMessage" ADD CONSTRAINT "ExternalMessage_systemId_fkey" FOREIGN KEY ("systemId") REFERENCES "System"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "ExternalMessage" ADD CONSTRAINT "ExternalMessage_memberId_fkey" FOREIGN KEY ("memberId") REFERENCES "Member"("id") ON DELETE SET NULL ON UPDATE CASCADE;

ALTER TABLE "Member" ADD CONSTRAINT "Member_systemId_fkey" FOREIGN KEY ("systemId") REFERENCES "System"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "MemberActivity" ADD CONSTRAINT "MemberActivity_memberId_fkey" FOREIGN KEY ("memberId") REFERENCES "Member"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "Group" ADD CONSTRAINT "Group_systemId_fkey" FOREIGN KEY ("systemId") REFERENCES "System"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "GroupMember" ADD CONSTRAINT "GroupMember_groupId_fkey" FOREIGN KEY ("groupId") REFERENCES "Group"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "GroupMember" ADD CONSTRAINT "GroupMember_memberId_fkey" FOREIGN KEY ("memberId") REFERENCES "Member"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "Switch" ADD CONSTRAINT "Switch_systemId_fkey" FOREIGN KEY ("systemId") REFERENCES "System"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "SystemGuildSettings" ADD CONSTRAINT "SystemGuildSettings_systemId_fkey" FOREIGN KEY ("systemId") REFERENCES "System"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "MemberGuildSettings" ADD CONSTRAINT "MemberGuildSettings_memberId_fkey" FOREIGN KEY ("memberId") REFERENCES "Member"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "Autoproxy" ADD CONSTRAINT "Autoproxy_systemId_fkey" FOREIGN KEY ("systemId") REFERENCES "System"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "Autoproxy" ADD CONSTRAINT "Autoproxy_memberId_fkey" FOREIGN KEY ("memberId") REFERENCES "Member"("id") ON DELETE SET NULL ON UPDATE CASCADE;

ALTER TABLE "Guild" ADD CONSTRAINT "Guild_ownerId_fkey" FOREIGN KEY ("ownerId") REFERENCES "User"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

ALTER TABLE "Role" ADD CONSTRAINT "Role_guildId_fkey" FOREIGN KEY ("guildId") REFERENCES "Guild"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "GuildMember" ADD CONSTRAINT "GuildMember_guildId_fkey" FOREIGN KEY ("guildId") REFERENCES "Guild"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "GuildMember" ADD CONSTRAINT "GuildMember_userId_fkey" FOREIGN KEY ("userId") REFERENCES "User"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "Channel" ADD CONSTRAINT "Channel_guildId_fkey" FOREIGN KEY ("guildId") REFERENCES "Guild"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "Channel" ADD CONSTRAINT "Channel_parentId_fkey" FOREIGN KEY ("parentId") REFERENCES "Channel"("id") ON DELETE SET NULL ON UPDATE CASCADE;

ALTER TABLE "PermissionOverwrite" ADD CONSTRAINT "PermissionOverwrite_channelId_fkey" FOREIGN KEY ("channelId") REFERENCES "Channel"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "Invite" ADD CONSTRAINT "Invite_guildId_fkey" FOREIGN KEY ("guildId") REFERENCES "Guild"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "Invite" ADD CONSTRAINT "Invite_creatorId_fkey" FOREIGN KEY ("creatorId") REFERENCES "User"("id") ON DELETE SET NULL ON UPDATE CASCADE;

ALTER TABLE "Message" ADD CONSTRAINT "Message_channelId_fkey" FOREIGN KEY ("channelId") REFERENCES "Channel"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "Message" ADD CONSTRAINT "Message_memberId_fkey" FOREIGN KEY ("memberId") REFERENCES "Member"("id") ON DELETE SET NULL ON UPDATE CASCADE;

ALTER TABLE "Mention" ADD CONSTRAINT "Mention_messageId_fkey" FOREIGN KEY ("messageId") REFERENCES "Message"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "Mention" ADD CONSTRAINT "Mention_userId_fkey" FOREIGN KEY ("userId") REFERENCES "User"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "Reaction" ADD CONSTRAINT "Reaction_messageId_fkey" FOREIGN KEY ("messageId") REFERENCES "Message"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "Reaction" ADD CONSTRAINT "Reaction_userId_fkey" FOREIGN KEY ("userId") REFERENCES "User"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "ReadMark" ADD CONSTRAINT "ReadMark_userId_fkey" FOREIGN KEY ("userId") REFERENCES "User"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "ReadMark" ADD CONSTRAINT "ReadMark_channelId_fkey" FOREIGN KEY ("channelId") REFERENCES "Channel"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "Upload" ADD CONSTRAINT "Upload_uploaderId_fkey" FOREIGN KEY ("uploaderId") REFERENCES "User"("id") ON DELETE SET NULL ON UPDATE CASCADE;

ALTER TABLE "Report" ADD CONSTRAINT "Report_guildId_fkey" FOREIGN KEY ("guildId") REFERENCES "Guild"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "Sanction" ADD CONSTRAINT "Sanction_reportId_fkey" FOREIGN KEY ("reportId") REFERENCES "Report"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "Sanction" ADD CONSTRAINT "Sanction_guildId_fkey" FOREIGN KEY ("guildId") REFERENCES "Guild"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "Sanction" ADD CONSTRAINT "Sanction_userId_fkey" FOREIGN KEY ("userId") REFERENCES "User"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "ModerationSettings" ADD CONSTRAINT "ModerationSettings_guildId_fkey" FOREIGN KEY ("guildId") REFERENCES "Guild"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "GuildBackup" ADD CONSTRAINT "GuildBackup_guildId_fkey" FOREIGN KEY ("guildId") REFERENCES "Guild"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- Indexes that the Prisma schema cannot describe.
CREATE INDEX "Message_memberId_idx" ON "Message"("memberId") WHERE "memberId" IS NOT NULL;

CREATE INDEX "Message_systemId_idx" ON "Message"("systemId") WHERE "systemId" IS NOT NULL;

CREATE INDEX "Message_pins_idx" ON "Message"("channelId", "pinnedAt") WHERE "pinnedAt" IS NOT NULL;

CREATE UNIQUE INDEX "Message_idempotency_key" ON "Message"("authorId", "idempotencyKey")
    WHERE "idempotencyKey" IS NOT NULL;

CREATE INDEX "Message_search_idx" ON "Message" USING GIN (to_tsvector('simple', "text"));
