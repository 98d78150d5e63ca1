import type { FieldMap } from '@pothos/core';
import type { Switch, System } from '../db/models.js';
import type { FieldBuilder } from '../graph/mutation.js';
import { eventInterface, eventType, type PresentedEvent } from '../graph/subscriptions/feed.js';
import { GroupType } from './group.schema.js';
import type { GroupRow, MemberRow } from './loaders.js';
import { MemberType } from './member.schema.js';
import { SwitchType } from './switch.schema.js';
import { SystemType } from './system.schema.js';

export const SystemEvent = eventInterface('SystemEvent', 'A change in a plural system.');

type InSystem<Shape> = Shape & { system: System };

function systemEventType<Shape extends object = object>(
  name: string,
  description: string,
  fields?: (t: FieldBuilder<InSystem<Shape>>) => FieldMap,
): (shape: InSystem<Shape>) => PresentedEvent {
  return eventType<InSystem<Shape>>(name, {
    description,
    interfaces: [SystemEvent],
    fields: (t) => ({
      system: t.field({ type: SystemType, resolve: ({ system }) => system }),
      ...fields?.(t),
    }),
  });
}

function entryEvents<Row extends object>(
  kind: 'Member' | 'Group',
  type: typeof MemberType | typeof GroupType,
): EntryEvents<Row> {
  const noun = kind.toLowerCase();
  const entryField = (t: FieldBuilder<InSystem<{ entry: Row }>>): FieldMap => ({
    [noun]: t.field({ type, resolve: ({ entry }) => entry as never }),
  });
  return {
    added: systemEventType(
      `${kind}Created`,
      `A ${noun} was created, or became visible to the viewer.`,
      entryField,
    ),
    changed: systemEventType(
      `${kind}Updated`,
      `A ${noun} changed in a way that the viewer can see.`,
      entryField,
    ),
    removed: systemEventType<{ id: string }>(
      `${kind}Deleted`,
      `A ${noun} was deleted, or left the list that the viewer sees.`,
      (t) => ({ [`${noun}Id`]: t.exposeID('id') }),
    ),
  };
}

export interface EntryEvents<Row> {
  added(shape: InSystem<{ entry: Row }>): PresentedEvent;
  changed(shape: InSystem<{ entry: Row }>): PresentedEvent;
  removed(shape: InSystem<{ id: string }>): PresentedEvent;
}

export const memberEvents = entryEvents<MemberRow>('Member', MemberType);
export const groupEvents = entryEvents<GroupRow>('Group', GroupType);

function switchField(t: FieldBuilder<InSystem<{ switch: Switch }>>): FieldMap {
  return { switch: t.expose('switch', { type: SwitchType }) };
}

export const systemEvents = {
  SystemUpdated: systemEventType(
    'SystemUpdated',
    "The system's profile, settings, privacy or accounts changed. Privacy may have opened or closed its lists.",
  ),
  SystemImported: systemEventType(
    'SystemImported',
    'A file was imported. Read the whole system again.',
  ),
  ProxySettingsUpdated: systemEventType<{ guildId: string }>(
    'ProxySettingsUpdated',
    'Autoproxy, or the settings for one guild, changed. For the owner.',
    (t) => ({ guildId: t.exposeID('guildId') }),
  ),
  SwitchLogged: systemEventType<{ switch: Switch }>(
    'SwitchLogged',
    'A switch was logged. It may be backdated.',
    switchField,
  ),
  SwitchUpdated: systemEventType<{ switch: Switch }>(
    'SwitchUpdated',
    "A switch's time or members changed, or a fronter did who is not on the public member list.",
    switchField,
  ),
  SwitchDeleted: systemEventType<{ switchId: string }>(
    'SwitchDeleted',
    'A switch was deleted, or moved into a history that the viewer may not see.',
    (t) => ({ switchId: t.exposeID('switchId') }),
  ),
};
