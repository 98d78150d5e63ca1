import type { PrivateType } from '../graph/guard-options.js';
import { findEntryIn, GROUPS, loadSystem, MEMBERS } from './access.js';
import { GROUP_SETTINGS, MEMBER_SETTINGS, SYSTEM_SETTINGS } from './privacy.js';

export const PRIVATE_SYSTEM: PrivateType = {
  settings: SYSTEM_SETTINGS,
  reload: (rows, { id }) => loadSystem(rows, id),
};

export const PRIVATE_MEMBER: PrivateType = {
  settings: MEMBER_SETTINGS,
  reload: (rows, { id, systemId = null }) => findEntryIn(rows, MEMBERS, systemId, id),
};

export const PRIVATE_GROUP: PrivateType = {
  settings: GROUP_SETTINGS,
  reload: (rows, { id, systemId = null }) => findEntryIn(rows, GROUPS, systemId, id),
};
