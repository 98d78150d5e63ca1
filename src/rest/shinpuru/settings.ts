import { keysOf } from '../../lib/collections.js';
import type { Route } from '../api.js';
import { operation } from '../bridge.js';
import { rulesByRole, type RoleRules } from './permissions.js';
import { OK, orNotFound } from './replies.js';
import { GUILD, readFields, requireMember, route, textField } from './requests.js';
import { SETTING_NAMES } from './setting-names.js';

const RESET = '__RESET__';
const FIELDS = keysOf(SETTING_NAMES);
const BODY_FIELDS = Object.fromEntries(FIELDS.map((field) => [SETTING_NAMES[field], textField]));

const settingsQuery = operation<{
  guild: {
    roles: RoleRules[] | null;
    moderationSettings: Record<keyof typeof SETTING_NAMES, string | null> | null;
  } | null;
}>(`query ($guildId: ID!) {
  guild(id: $guildId) { roles { id rules } moderationSettings { ${FIELDS.join(' ')} } }
}`);

export const updateSettings = operation(`mutation ($input: UpdateModerationSettingsInput!) {
  updateModerationSettings(input: $input) { __typename }
}`);

export const settingsRoutes: Route[] = [
  route('GET', `${GUILD}/settings`, async (caller, { params }) => {
    const { guild } = await caller.run(settingsQuery, params);
    const settings = orNotFound(guild?.moderationSettings);
    const json: Record<string, unknown> = { perms: rulesByRole(orNotFound(guild?.roles)) };
    for (const field of FIELDS) json[SETTING_NAMES[field]] = settings[field] ?? '';
    return { json };
  }),

  route('POST', `${GUILD}/settings`, async (caller, request) => {
    await requireMember(caller, request);
    const body = await readFields(request, BODY_FIELDS);
    const input: Record<string, string | null> = { ...request.params };
    for (const field of FIELDS) {
      const value = body[SETTING_NAMES[field]];
      if (value) input[field] = value === RESET ? null : value;
    }
    await caller.run(updateSettings, { input });
    return OK;
  }),
];
