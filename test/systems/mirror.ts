// A client that reads a system once and then keeps its copy up to date from events alone.
import type { Client } from '../support/client.js';
import { systemEvents, upTo } from './helpers.js';

const FRAGMENTS = `
  fragment Member on Member { id name displayName description color autoproxyEnabled privacy { visibility } }
  fragment Group on Group { id name description members { nodes { id } } }
  fragment Switch on Switch { id timestamp members { id } }
  fragment Front on System { latestSwitch { id timestamp members { id name description } } }
  fragment Profile on System {
    name description color settings { timeZone showPrivateInfo } privacy { front }
    accounts { id } invitations { user { id } } externalAccountIds
  }
  fragment Proxying on System { guildSettings(guildId: "1") { tag } autoproxy(guildId: "1") { mode } }
  fragment Lists on System {
    members { nodes { ...Member } } groups { nodes { ...Group } } switches { nodes { ...Switch } }
  }`;

const QUERY = `query ($id: ID!) {
  cursor
  profile: system(id: $id) { ...Profile } front: system(id: $id) { ...Front }
  proxying: system(id: $id) { ...Proxying } lists: system(id: $id) { ...Lists }
} ${FRAGMENTS}`;

const SUBSCRIPTION = systemEvents(
  `... on SystemUpdated { profile: system { ...Profile } front: system { ...Front } lists: system { ...Lists } }
   ... on SystemImported { profile: system { ...Profile } front: system { ...Front } imported: system { ...Lists } }
   ... on ProxySettingsUpdated { proxying: system { ...Proxying } }
   ... on MemberCreated { member { ...Member } front: system { ...Front } groups: system { groups { nodes { ...Group } } } }
   ... on MemberUpdated { member { ...Member } front: system { ...Front } }
   ... on MemberDeleted { memberId front: system { ...Front } history: system { switches { nodes { ...Switch } } } }
   ... on GroupCreated { group { ...Group } } ... on GroupUpdated { group { ...Group } } ... on GroupDeleted { groupId }
   ... on SwitchLogged { switch { ...Switch } front: system { ...Front } }
   ... on SwitchUpdated { switch { ...Switch } front: system { ...Front } }
   ... on SwitchDeleted { switchId front: system { ...Front } }`,
  FRAGMENTS,
);

function byId(list: any) {
  return list && Object.fromEntries(list.nodes.map((node: any) => [node.id, node]));
}

function listsOf({ members, groups, switches }: any) {
  return { member: byId(members), group: byId(groups), switch: byId(switches) };
}

export async function readState(client: Client, id: string) {
  const { cursor, lists, ...parts } = await client.data(QUERY, { id });
  return { cursor: cursor as string, state: { ...parts, ...listsOf(lists) } };
}

function apply(state: any, event: any) {
  for (const part of ['profile', 'front', 'proxying']) state[part] = event[part] ?? state[part];
  if (event.imported) Object.assign(state, listsOf(event.imported));
  // A member that is hidden stays in past switches, and one that is deleted does not.
  if (event.history) state.switch = byId(event.history.switches);
  if (event.groups) state.group = byId(event.groups.groups);
  for (const kind of ['member', 'group', 'switch']) {
    // Only a list that has opened or closed is taken whole.
    const whole = event.lists && (listsOf(event.lists) as any)[kind];
    if (event.lists && !whole !== !state[kind]) state[kind] = whole;
    if (!state[kind]) continue;
    if (event[kind]) state[kind][event[kind].id] = event[kind];
    delete state[kind][event[`${kind}Id`]];
  }
  for (const group of Object.values<any>(state.group ?? {})) {
    if (group.members)
      group.members.nodes = group.members.nodes.filter(({ id }: any) => id !== event.memberId);
  }
}

export async function startMirror(
  client: Client,
  id: string,
  start?: Awaited<ReturnType<typeof readState>>,
) {
  const { cursor: after, state } = start ?? (await readState(client, id));
  const events = await client.subscribe(SUBSCRIPTION, { id, after });
  return {
    /** The copy, once the marked event has arrived. That one brings only its color. */
    async at(cursor: string) {
      const arrived = await upTo(cursor, events);
      const { color } = arrived.pop().profile;
      for (const event of arrived) apply(state, event);
      state.profile.color = color;
      return state;
    },
  };
}
