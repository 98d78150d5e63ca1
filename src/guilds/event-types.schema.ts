import type { FieldMap } from '@pothos/core';
import type { GuildMember, Role } from '../db/models.js';
import type { FieldBuilder } from '../graph/mutation.js';
import {
  eventInterface,
  eventType,
  type EventInterface,
  type PresentedEvent,
} from '../graph/subscriptions/feed.js';
import { accessGuild } from './access.js';
import { ChannelType, ChannelTypeEnum } from './channel.schema.js';
import { GuildType } from './guild.schema.js';
import type { ChannelRow } from './loaders.js';
import { GuildMemberType } from './member.schema.js';
import { RoleType } from './role.schema.js';

export const GuildEvent = eventInterface('GuildEvent', 'A change in a guild, messages aside.');
export const ChannelEvent = eventInterface('ChannelEvent', 'A change in a channel.');

type GuildEventMaker<Shape> = (shape: Shape & { guildId: string }) => PresentedEvent;

/** A GuildEvent with `guildId` and `guild`. */
export function guildEventType<Shape extends object = object>(
  name: string,
  description: string,
  fields?: (t: FieldBuilder<Shape & { guildId: string }>) => FieldMap,
  interfaces: EventInterface[] = [],
): GuildEventMaker<Shape> {
  return eventType<Shape & { guildId: string }>(name, {
    description,
    interfaces: [GuildEvent, ...interfaces],
    fields: (t) => ({
      guildId: t.id({ resolve: ({ guildId }) => guildId }),
      guild: t.field({
        type: GuildType,
        nullable: true,
        description: 'As the viewer sees it now; null if they no longer do.',
        resolve: ({ guildId }, _, context) => accessGuild(context, guildId),
      }),
      ...fields?.(t),
    }),
  });
}

const MAY_CHANGE_ACCESS =
  'It may change which channels the viewer sees: select `guild { channels }`.';

function roleField(t: FieldBuilder<{ role: Role; guildId: string }>): FieldMap {
  return { role: t.expose('role', { type: RoleType }) };
}

function memberField(t: FieldBuilder<{ member: GuildMember; guildId: string }>): FieldMap {
  return { member: t.expose('member', { type: GuildMemberType }) };
}

function channelField(t: FieldBuilder<{ channel: ChannelRow; guildId: string }>): FieldMap {
  return { channel: t.expose('channel', { type: ChannelType }) };
}

export const guildEvents = {
  GuildUpdated: guildEventType(
    'GuildUpdated',
    `The guild's details or owner changed or, for a non-member, @everyone did. ${MAY_CHANGE_ACCESS}`,
  ),
  InvitesUpdated: guildEventType(
    'InvitesUpdated',
    'An invite was made, used or deleted. Needs MANAGE_GUILD.',
  ),
  RoleCreated: guildEventType<{ role: Role }>('RoleCreated', 'A role was created.', roleField),
  RoleUpdated: guildEventType<{ role: Role }>(
    'RoleUpdated',
    `A role changed or moved. ${MAY_CHANGE_ACCESS}`,
    roleField,
  ),
  RoleDeleted: guildEventType<{ roleId: string }>(
    'RoleDeleted',
    `A role was deleted, and its members lost it. ${MAY_CHANGE_ACCESS}`,
    (t) => ({ roleId: t.exposeID('roleId') }),
  ),
  GuildMemberJoined: guildEventType<{ member: GuildMember }>(
    'GuildMemberJoined',
    'A user joined.',
    memberField,
  ),
  GuildMemberUpdated: guildEventType<{ member: GuildMember }>(
    'GuildMemberUpdated',
    `A member's nickname or roles changed. ${MAY_CHANGE_ACCESS}`,
    memberField,
  ),
  GuildMemberLeft: guildEventType<{ userId: string }>(
    'GuildMemberLeft',
    'A user left, was kicked or banned, or the guild was deleted.',
    (t) => ({ userId: t.exposeID('userId') }),
  ),
  ChannelCreated: guildEventType<{ channel: ChannelRow }>(
    'ChannelCreated',
    'A channel was created, or an overwrite made it visible to the viewer.',
    channelField,
  ),
  ChannelUpdated: guildEventType<{ channel: ChannelRow }>(
    'ChannelUpdated',
    "A channel's details or overwrites changed.",
    channelField,
    [ChannelEvent],
  ),
  ChannelDeleted: guildEventType<{ channelId: string; channelType: ChannelRow['type'] }>(
    'ChannelDeleted',
    'A channel was deleted, or an overwrite hid it from the viewer.',
    (t) => ({
      channelId: t.exposeID('channelId'),
      channelType: t.expose('channelType', { type: ChannelTypeEnum }),
    }),
  ),
};
