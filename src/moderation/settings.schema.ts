import { builder } from '../graph/builder.js';
import { mutation } from '../graph/mutation.js';
import { accessAsMember } from '../guilds/access.js';
import { FOR_MEMBERS, guildPayload, GuildType } from '../guilds/guild.schema.js';
import { accessOfMember, GuildMemberType } from '../guilds/member.schema.js';
import { RoleType } from '../guilds/role.schema.js';
import { mayUse, subjectOf } from './access.js';

import { effectiveRules, LISTED_DOMAINS } from './rules.js';
import { applyRoleRule, loadSettings, updateSettings } from './settings.js';

const TEMPLATE =
  'Posted while its channel is set too. `[user]` is the username and `[ment]` a mention.';

const SettingsType = builder.prismaObject('ModerationSettings', {
  description:
    'Null is unset. Deleting a channel or role unsets it. Channels are ids, since they may be hidden from the viewer.',
  fields: (t) => ({
    prefix: t.exposeString('prefix', {
      nullable: true,
      description: 'Only stored: Tutti has no chat commands.',
    }),
    autoroleId: t.exposeID('autoroleId', {
      nullable: true,
      description: 'The role given on joining.',
    }),
    modlogChannelId: t.exposeID('modlogChannelId', {
      nullable: true,
      description: 'Where reports are posted.',
    }),
    voiceLogChannelId: t.exposeID('voiceLogChannelId', {
      nullable: true,
      description: 'Only stored: Tutti has no voice.',
    }),
    joinChannelId: t.exposeID('joinChannelId', { nullable: true }),
    joinText: t.exposeString('joinText', { nullable: true, description: TEMPLATE }),
    leaveChannelId: t.exposeID('leaveChannelId', { nullable: true }),
    leaveText: t.exposeString('leaveText', {
      nullable: true,
      description: `${TEMPLATE} Kicks and bans count as leaving.`,
    }),
    reportsVisibleToAll: t.exposeBoolean('reportsVisibleToAll', {
      description: 'Whether every member sees every report.',
    }),
    backupsEnabled: t.boolean({
      description: 'Whether a backup is made every 12 hours.',
      resolve: ({ backupsEnabledAt }) => backupsEnabledAt !== null,
    }),
  }),
});

builder.objectField(GuildType, 'moderationSettings', (t) =>
  t.field({
    type: SettingsType,
    nullable: true,
    description: FOR_MEMBERS,
    resolve: ({ guild, member }, _, { rows }) => member && loadSettings(rows, guild),
  }),
);

builder.prismaObjectField(RoleType, 'rules', (t) =>
  t.exposeStringList('rules', {
    description: 'Moderation rules such as "+sp.guild.mod.*", in the order they were set.',
  }),
);

builder.prismaObjectFields(GuildMemberType, (t) => ({
  rules: t.stringList({
    description: "The moderation rules in effect: those of the member's roles, then the defaults.",
    resolve: async (member, _, context) =>
      effectiveRules(subjectOf(await accessOfMember(member, context)), context.services.policy),
  }),
  allowedDomains: t.stringList({
    description: "Those of shinpuru's 33 listed domains that the rules allow.",
    resolve: async (member, _, context) => {
      const access = await accessOfMember(member, context);
      return LISTED_DOMAINS.filter((domain) => mayUse(context, access, domain));
    },
  }),
  isMuted: t.boolean({
    nullable: true,
    description: 'Null for all but the member and those with `sp.guild.mod.mute`.',
    resolve: async (member, _, context) => {
      const own = await accessAsMember(context, member.guildId);
      const mayKnow =
        context.viewer.is(member.userId) ||
        (own !== null && mayUse(context, own, 'sp.guild.mod.mute'));
      return mayKnow ? (await accessOfMember(member, context)).isUnder('MUTE') : null;
    },
  }),
}));

function needs(domain: string): { description: string } {
  return { description: `Needs \`sp.guild.${domain}\`.` };
}

mutation('updateModerationSettings', {
  description: 'For members. Changes all of the given fields, or none.',
  input: (t) => ({
    guildId: t.id({ required: true }),
    prefix: t.string(needs('config.prefix')),
    autoroleId: t.id({
      description:
        'Needs `sp.guild.config.autorole`, and must be a role that the viewer could grant.',
    }),
    modlogChannelId: t.id(needs('config.modlog')),
    voiceLogChannelId: t.id(needs('config.voicelog')),
    joinChannelId: t.id(needs('config.joinmsg')),
    joinText: t.string(needs('config.joinmsg')),
    leaveChannelId: t.id(needs('config.leavemsg')),
    leaveText: t.string(needs('config.leavemsg')),
    reportsVisibleToAll: t.boolean(needs('config.modlog')),
    backupsEnabled: t.boolean(needs('admin.backup')),
  }),
  resolve: (input, context) => updateSettings(context, input),
  payload: guildPayload,
});

mutation('applyModerationRule', {
  description:
    'Adds a rule to roles, or removes their opposite rule if they have it. Needs `sp.guild.config.perms`, and for a "+" rule each domain that it allows.',
  input: (t) => ({
    guildId: t.id({ required: true }),
    rule: t.string({
      required: true,
      description: 'Such as "+sp.guild.mod.*" or "-sp.guild.mod.ban".',
    }),
    roleIds: t.idList({ required: true }),
  }),
  resolve: (input, context) => applyRoleRule(context, input),
  payload: guildPayload,
});
