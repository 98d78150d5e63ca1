import { stringify } from 'lossless-json';
import type { Switch, System } from '../db/models.js';
import { keyOf, listLoader } from '../events/loader.js';
import { BatchedRows, type Rows } from '../events/rows.js';
import type { Context } from '../graph/context.js';
import { found } from '../graph/errors.js';
import { keysOf } from '../lib/collections.js';
import { limits } from '../lib/limits.js';
import { formatTime } from '../lib/time.js';
import { requireSystemId } from '../systems/access.js';
import {
  activityOfSystem,
  externalAccountsOfSystem,
  groupsOfSystem,
  membersOfSystem,
  systemById,
} from '../systems/loaders.js';
import * as keys from './keys.js';
import { eachPaced } from './pace.js';

type Json = Record<string, unknown>;

const SWITCHES_PER_PAGE = 2500;
const END_OF_TIME = 2n ** 63n - 1n;

const switchPage = listLoader<Pick<Switch, 'timestamp' | 'memberIds'>>({
  sql: `SELECT "timestamp", "memberIds" FROM "Switch"
        WHERE "systemId" = $1 AND "timestamp" < $2::bigint
        ORDER BY "timestamp" DESC LIMIT ${SWITCHES_PER_PAGE}`,
});

function renamed<Column extends string>(
  row: Record<NoInfer<Column>, unknown>,
  names: Record<Column, string>,
): Json {
  return Object.fromEntries(keysOf(names).map((column) => [names[column], row[column]]));
}

function recordOf<Column extends string>(
  row: Pick<System, 'id' | 'uuid' | 'createdAt' | 'hidden'> & Record<NoInfer<Column>, unknown>,
  names: Record<Column, string>,
  privacyNames: Record<string, string>,
): Json {
  const privacy = Object.entries(privacyNames).map(([setting, key]) => [
    key,
    row.hidden.includes(setting) ? 'private' : 'public',
  ]);
  return {
    id: row.id,
    uuid: row.uuid,
    ...renamed(row, names),
    created: formatTime(row.createdAt),
    privacy: Object.fromEntries(privacy),
  };
}

function configOf(system: System): Json {
  return {
    ...renamed(system, keys.CONFIG_KEYS),
    hid_list_padding: system.idListPadding.toLowerCase(),
    proxy_switch: system.proxySwitch.toLowerCase(),
    member_limit: limits.membersPerSystem,
    group_limit: limits.groupsPerSystem,
  };
}

async function listText<Item>(
  items: readonly Item[],
  toJson: (item: Item) => Json,
): Promise<string[]> {
  const texts: string[] = [];
  await eachPaced(items, (item) => texts.push(JSON.stringify(toJson(item))));
  return texts;
}

async function memberTexts(rows: Rows, systemId: string): Promise<string[]> {
  const activity = await rows.get(activityOfSystem, systemId);
  return listText(await rows.get(membersOfSystem, systemId), (member) => {
    const { messageCount = 0, lastMessageAt = null } = activity.get(member.id) ?? {};
    return {
      ...recordOf(member, keys.MEMBER_KEYS, keys.MEMBER_PRIVACY_KEYS),
      message_count: messageCount,
      last_message_timestamp: lastMessageAt === null ? null : formatTime(lastMessageAt),
    };
  });
}

async function groupTexts(rows: Rows, systemId: string): Promise<string[]> {
  return listText(await rows.get(groupsOfSystem, systemId), (group) => ({
    ...recordOf(group, keys.GROUP_KEYS, keys.GROUP_PRIVACY_KEYS),
    members: group.memberIds,
  }));
}

/** Newest first. */
async function switchTexts(rows: Rows, systemId: string): Promise<string[]> {
  const texts: string[] = [];
  let before: bigint | undefined = END_OF_TIME;
  while (before !== undefined) {
    const key: string = keyOf(systemId, before);
    const page = await rows.get(switchPage, key);
    for (const { timestamp, memberIds } of page) {
      texts.push(JSON.stringify({ timestamp: formatTime(timestamp), members: memberIds }));
    }
    before = page[SWITCHES_PER_PAGE - 1]?.timestamp;
  }
  return texts;
}

/** Put together from pieces, one record a line, so that no step holds the event loop for long. */
async function fileOf(rows: Rows, systemId: string): Promise<string> {
  const system = found(await rows.get(systemById, systemId), 'System');
  const head = stringify({
    version: 2,
    ...recordOf(system, keys.SYSTEM_KEYS, keys.SYSTEM_PRIVACY_KEYS),
    webhook_url: null,
    config: configOf(system),
    accounts: (await rows.get(externalAccountsOfSystem, systemId)).map((id) => BigInt(id)),
  });
  const lists = Object.entries({
    members: await memberTexts(rows, systemId),
    groups: await groupTexts(rows, systemId),
    switches: await switchTexts(rows, systemId),
  }).map(([key, texts]) => `"${key}":[\n${texts.join(',\n')}\n]`);
  return `${String(head).slice(0, -1)},\n${lists.join(',\n')}}\n`;
}

/** The viewer's system as a version 2 PluralKit file, as it was at one moment. */
export function exportSystem(context: Context): Promise<string> {
  const { viewer } = context;
  const systemId =
    viewer.standing === 'unauthorized'
      ? found(viewer.requireAnySession().systemId, 'System')
      : requireSystemId(context);
  const isInSnapshot = context.position !== undefined;
  if (isInSnapshot) return fileOf(context.rows, systemId);
  return context.services.db.snapshot((read) => fileOf(new BatchedRows(read), systemId));
}
