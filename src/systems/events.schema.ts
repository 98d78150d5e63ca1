import type { System } from '../db/models.js';
import type { PublicEffect, SystemChange } from '../events/changes.js';
import { topics } from '../events/topics.js';
import type { Context } from '../graph/context.js';
import { found } from '../graph/errors.js';
import { subscription, type PresentedEvent, type Presenter } from '../graph/subscriptions/feed.js';
import { after } from '../lib/maybe-promise.js';
import { findEntryIn, findSystem, GROUPS, maySee, MEMBERS, type EntryKind } from './access.js';
import {
  groupEvents,
  memberEvents,
  SystemEvent,
  systemEvents,
  type EntryEvents,
} from './event-types.schema.js';
import { latestSwitch, systemById } from './loaders.js';
import { isVisible, type Entry } from './privacy.js';
import { loadSwitch } from './switches.js';

function effectForOwner(type: string): PublicEffect {
  if (type.endsWith('Created')) return 'added';
  return type.endsWith('Deleted') ? 'removed' : 'changed';
}

async function presentEntry<Row extends Entry>(
  context: Context,
  system: System,
  [kind, events, listSetting]: [EntryKind<Row>, EntryEvents<Row>, string],
  id: string,
  change: { type: string; effect: PublicEffect },
): Promise<PresentedEvent | null> {
  const isOwner = context.viewer.owns(system.id);
  const effect = isOwner ? effectForOwner(change.type) : change.effect;
  if (effect === 'none' || !maySee(context, system, listSetting)) return null;
  if (effect === 'removed') return events.removed({ system, id });
  const entry = await findEntryIn(context.rows, kind, system.id, id);
  return entry && (isOwner || isVisible(entry)) ? events[effect]({ system, entry }) : null;
}

/** Without the history a viewer gets only the switch that is the latest now, so a replay shows no past. */
async function presentSwitch(
  context: Context,
  system: System,
  { type, switchId, wasLatest }: Extract<SystemChange, { switchId: string }>,
): Promise<PresentedEvent | null> {
  if (!maySee(context, system, 'front')) return null;
  const seesHistory = maySee(context, system, 'frontHistory');
  const gone = systemEvents.SwitchDeleted({ system, switchId });
  if (type === 'SwitchDeleted') return seesHistory || wasLatest ? gone : null;
  const latest = await context.rows.get(latestSwitch, system.id);
  if (latest?.id === switchId) return systemEvents[type]({ system, switch: latest });
  if (!seesHistory) return wasLatest ? gone : null;
  const logged = await loadSwitch(context.rows, switchId);
  return logged && systemEvents[type]({ system, switch: logged });
}

async function present(change: SystemChange, context: Context): Promise<PresentedEvent | null> {
  const system = await context.rows.get(systemById, change.systemId);
  if (!system) return null;
  if ('memberId' in change) {
    return presentEntry(
      context,
      system,
      [MEMBERS, memberEvents, 'memberList'],
      change.memberId,
      change,
    );
  }
  if ('groupId' in change) {
    return presentEntry(
      context,
      system,
      [GROUPS, groupEvents, 'groupList'],
      change.groupId,
      change,
    );
  }
  if ('switchId' in change) return presentSwitch(context, system, change);
  const isOwner = context.viewer.owns(system.id);
  switch (change.type) {
    case 'SystemUpdated':
    case 'SystemImported':
      return isOwner || change.isPublic ? systemEvents[change.type]({ system }) : null;
    case 'SystemAccountsUpdated':
      return isOwner ? systemEvents.SystemUpdated({ system }) : null;
    case 'ProxySettingsUpdated':
      return isOwner
        ? systemEvents.ProxySettingsUpdated({ system, guildId: change.guildId })
        : null;
    case 'SystemCreated':
    case 'SystemDeleted':
      return null;
  }
}

export const presentSystemChange: Presenter = (change, context) =>
  'systemId' in change ? present(change, context) : null;

subscription('systemEvents', {
  description:
    'Changes in a system, as far as the viewer may see them at delivery. Switches need `privacy.front`. Ends with NOT_FOUND when the system is deleted.',
  type: SystemEvent,
  args: (arg) => ({ systemId: arg.id({ required: true }) }),
  feed: ({ systemId }) => ({
    scope: ({ rows }) =>
      after(findSystem(rows, systemId), (system) => ({
        topics: [topics.system(found(system, 'System', ['systemId']).id)],
      })),
    present: presentSystemChange,
  }),
});
