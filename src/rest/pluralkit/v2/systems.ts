import type { RestRequest, Route } from '../../api.js';
import { operation, type FixedOperation } from '../../bridge.js';
import { readPatch, SETTINGS_FIELDS, SYSTEM_FIELDS } from './inputs.js';
import { SYSTEM, systemJson, type System } from './models.js';
import { lookUpSystem, visitOwnSystem, type Lookup } from './references.js';

const SETTINGS = `viewerIsOwner
  general: settings {
    pings_enabled: pingsEnabled latch_timeout: latchTimeout
    case_sensitive_proxy_tags: caseSensitiveProxyTags
    proxy_error_message_enabled: proxyErrorMessageEnabled
    hid_display_split: idDisplaySplit hid_display_caps: idDisplayCaps
    hid_list_padding: idListPadding proxy_switch: proxySwitch name_format: nameFormat
  }
  own: settings {
    timezone: timeZone show_private_info: showPrivateInfo
    member_default_private: memberDefaultPrivate group_default_private: groupDefaultPrivate
    member_limit: memberLimit group_limit: groupLimit
    description_templates: descriptionTemplates card_show_color_hex: cardShowColorHex
  }`;

interface Settings {
  viewerIsOwner: boolean;
  general: { hid_list_padding: string; proxy_switch: string; name_format: string | null };
  own: object;
}

/** Where the graph answers a stranger with null, v2 leaves the key out. */
function settingsJson({ viewerIsOwner, general, own }: Settings): object {
  return {
    ...general,
    ...(viewerIsOwner && own),
    hid_list_padding: general.hid_list_padding.toLowerCase(),
    proxy_switch: general.proxy_switch.toLowerCase(),
    name_format: general.name_format ?? '{name} {tag}',
  };
}

interface Operations<View> {
  query: Lookup<View>;
  update: FixedOperation<{ updateSystem: { system: View } }>;
}

function operationsFor<View>(selection: string): Operations<View> {
  return {
    query: operation(`query ($id: ID!) { result: system(id: $id) { ${selection} } }`),
    update: operation(`mutation ($input: UpdateSystemInput!) {
      updateSystem(input: $input) { system { ${selection} } }
    }`),
  };
}

/** The GET and the PATCH of one view of a system. */
function viewRoutes<View>(
  path: string,
  { query, update }: Operations<View>,
  toJson: (view: View) => object,
  readInput: (request: RestRequest) => Promise<object>,
): Route[] {
  return [
    {
      method: 'GET',
      path,
      handle: async (request) => ({ json: toJson(await lookUpSystem(request, query)) }),
    },
    {
      method: 'PATCH',
      path,
      async handle(request) {
        const caller = await visitOwnSystem(request);
        const { updateSystem } = await caller.run(update, { input: await readInput(request) });
        return { json: toJson(updateSystem.system) };
      },
    },
  ];
}

export const systemRoutes: Route[] = [
  ...viewRoutes('/systems/:system', operationsFor<System>(SYSTEM), systemJson, (request) =>
    readPatch(request, SYSTEM_FIELDS),
  ),
  ...viewRoutes(
    '/systems/:system/settings',
    operationsFor<Settings>(SETTINGS),
    settingsJson,
    async (request) => ({
      settings: await readPatch(request, SETTINGS_FIELDS),
    }),
  ),
];
