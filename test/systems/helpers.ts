import type { Client } from '../support/client.js';
import type { Inbox } from '../support/inbox.js';

export async function addMember(owner: Client, name: string, fields: object = {}): Promise<string> {
  return (await owner.mutate('createMember', { name, ...fields }, 'member { id }')).member.id;
}

export async function addGroup(
  owner: Client,
  name: string,
  memberIds: string[] = [],
  fields: object = {},
): Promise<string> {
  const { group } = await owner.mutate('createGroup', { name, ...fields }, 'group { id }');
  if (memberIds.length > 0) {
    await owner.mutate('changeGroupMembers', { groupId: group.id, change: 'ADD', memberIds });
  }
  return group.id;
}

export async function addSwitch(
  owner: Client,
  memberIds: string[],
  timestamp?: string,
): Promise<string> {
  return (await owner.mutate('logSwitch', { memberIds, timestamp }, 'switch { id }')).switch.id;
}

/** Reads one system, member, group or switch by id. */
export async function read(client: Client, field: string, id: string, selection: string) {
  return (await client.data(`query ($id: ID!) { ${field}(id: $id) { ${selection} } }`, { id }))[
    field
  ];
}

export function privately(...settings: string[]) {
  return { privacy: Object.fromEntries(settings.map((setting) => [setting, 'PRIVATE'])) };
}

export function publicly(...settings: string[]) {
  return { privacy: Object.fromEntries(settings.map((setting) => [setting, 'PUBLIC'])) };
}

export function systemEvents(selection = '', fragments = '') {
  return `subscription ($id: ID!, $after: String) {
    systemEvents(systemId: $id, after: $after) { __typename cursor ${selection} }
  } ${fragments}`;
}

let colors = 0;
export const newColor = () => String(++colors).padStart(6, '0');

/** Makes a change that everyone gets an event for, and returns that event's cursor. */
export async function mark(owner: Client) {
  await owner.mutate('updateSystem', { color: newColor() });
  return owner.cursor();
}

/** The events that are still to be taken, up to and including the marked one. */
export function upTo(cursor: string, events: Inbox) {
  return events.until((event) => event.cursor === cursor);
}

export async function link(owner: Client, systemId: string, user: Client) {
  await owner.mutate('createSystemInvitation', { username: user.username });
  await user.mutate('acceptSystemInvitation', { systemId });
  return user;
}

export async function byApiToken(user: Client) {
  return user.with(`Bearer ${(await user.mutate('createApiToken', undefined, 'token')).token}`);
}
