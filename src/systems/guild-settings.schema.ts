import { builder } from '../graph/builder.js';
import { itself, mutation } from '../graph/mutation.js';
import { findEntryIn, MEMBERS } from './access.js';
import {
  loadAutoproxy,
  loadMemberSettings,
  loadSystemSettings,
  updateAutoproxy,
  updateMemberGuildSettings,
  updateSystemGuildSettings,
} from './guild-settings.js';
import { MemberType } from './member.schema.js';
import { IMAGE_URL, SystemType } from './system.schema.js';

const ANY_GUILD = 'A guild of this server or an outside one.';
const IF_KNOWN = 'Null for a guild in which the system has no account, no message and no settings.';
const OVERRIDES = 'Null leaves the general setting in force.';

const SystemGuildSettingsType = builder.prismaObject('SystemGuildSettings', {
  description: `How a system proxies in one guild. ${OVERRIDES}`,
  fields: (t) => ({
    guildId: t.exposeID('guildId'),
    proxyingEnabled: t.exposeBoolean('proxyingEnabled', {
      description: 'Whether tags and autoproxy work here.',
    }),
    tag: t.exposeString('tag', { nullable: true }),
    tagEnabled: t.exposeBoolean('tagEnabled'),
    avatarUrl: t.exposeString('avatarUrl', { nullable: true }),
    displayName: t.exposeString('displayName', {
      nullable: true,
      description: 'Only stored, for PluralKit clients.',
    }),
    nameFormat: t.exposeString('nameFormat', { nullable: true }),
  }),
});

const MemberGuildSettingsType = builder.prismaObject('MemberGuildSettings', {
  description: `How a member proxies in one guild. ${OVERRIDES}`,
  fields: (t) => ({
    guildId: t.exposeID('guildId'),
    displayName: t.exposeString('displayName', { nullable: true }),
    avatarUrl: t.exposeString('avatarUrl', { nullable: true }),
    keepProxy: t.exposeBoolean('keepProxy', { nullable: true }),
  }),
});

const AutoproxyMode = builder.enumType('AutoproxyMode', {
  description: 'Who speaks when no proxy tag matches.',
  values: {
    OFF: { description: 'The account.' },
    FRONT: { description: 'The first fronter.' },
    LATCH: {
      description: 'The member who last spoke in the guild, until `latchTimeout` has passed.',
    },
    MEMBER: { description: 'The chosen member.' },
  } as const,
});

const AutoproxyType = builder.prismaObject('Autoproxy', {
  fields: (t) => ({
    guildId: t.exposeID('guildId'),
    mode: t.expose('mode', { type: AutoproxyMode }),
    member: t.field({
      type: MemberType,
      nullable: true,
      description: 'The chosen or latched member, if any.',
      resolve: ({ systemId, memberId }, _, { rows }) =>
        findEntryIn(rows, MEMBERS, systemId, memberId),
    }),
    lastLatchAt: t.expose('lastLatchAt', {
      type: 'DateTime',
      nullable: true,
      description: 'Null unless a latch was set.',
    }),
  }),
});

builder.prismaObjectFields(SystemType, (t) => ({
  guildSettings: t.field({
    type: SystemGuildSettingsType,
    privacy: 'owner',
    nullable: true,
    description: IF_KNOWN,
    args: { guildId: t.arg.id({ required: true, description: ANY_GUILD }) },
    resolve: ({ id }, { guildId }, { rows }) => loadSystemSettings(rows, id, guildId),
  }),
  autoproxy: t.field({
    type: AutoproxyType,
    privacy: 'owner',
    nullable: true,
    args: { guildId: t.arg.id({ required: true, description: ANY_GUILD }) },
    resolve: ({ id }, { guildId }, { rows }) => loadAutoproxy(rows, id, guildId),
  }),
}));

builder.objectField(MemberType, 'guildSettings', (t) =>
  t.field({
    type: MemberGuildSettingsType,
    privacy: 'owner',
    nullable: true,
    description: IF_KNOWN,
    args: { guildId: t.arg.id({ required: true, description: ANY_GUILD }) },
    resolve: (member, { guildId }, { rows }) => loadMemberSettings(rows, member, guildId),
  }),
);

mutation('updateSystemGuildSettings', {
  description: "For the viewer's system.",
  input: (t) => ({
    guildId: t.id({ required: true, description: ANY_GUILD }),
    proxyingEnabled: t.boolean(),
    tag: t.string({ description: 'Up to 79 characters.' }),
    tagEnabled: t.boolean(),
    avatarUrl: t.string({ description: IMAGE_URL }),
    displayName: t.string({ description: 'Up to 100 characters.' }),
    nameFormat: t.string({ description: 'Such as "{name} {tag}".' }),
  }),
  resolve: (input, context) => updateSystemGuildSettings(context, input),
  payload: (t) => ({ guildSettings: t.field({ type: SystemGuildSettingsType, resolve: itself }) }),
});

mutation('updateMemberGuildSettings', {
  description: 'For the owner.',
  input: (t) => ({
    memberId: t.id({ required: true }),
    guildId: t.id({ required: true, description: ANY_GUILD }),
    displayName: t.string({ description: 'Up to 100 characters.' }),
    avatarUrl: t.string({ description: IMAGE_URL }),
    keepProxy: t.boolean(),
  }),
  resolve: (input, context) => updateMemberGuildSettings(context, input),
  payload: (t) => ({ guildSettings: t.field({ type: MemberGuildSettingsType, resolve: itself }) }),
});

mutation('updateAutoproxy', {
  description: "For the viewer's system.",
  input: (t) => ({
    guildId: t.id({ required: true, description: ANY_GUILD }),
    mode: t.field({ type: AutoproxyMode }),
    memberId: t.id({
      description: 'Needed in the mode MEMBER. In LATCH it sets the latch, and null clears it.',
    }),
  }),
  resolve: (input, context) => updateAutoproxy(context, input),
  payload: (t) => ({ autoproxy: t.field({ type: AutoproxyType, resolve: itself }) }),
});
