import { beforeAll } from 'vitest';
import type { Client } from '../support/client.js';
import type { TestServer } from '../support/server.js';
import { GROUP, MEMBER, OUTSIDE_GUILD, SETTINGS, SYSTEM } from './matrix.js';

export const OWNERS = ['owner', 'owner by API token', 'owner by system token'];
export const STRANGERS = ['anonymous', 'stranger', 'stranger by system token', 'admin'];

/** The owner comes first, and so warms each cache with the private view. */
export const VIEWERS = [...OWNERS, ...STRANGERS];

/** The settings that apply to a viewer while these are private. */
export function closedTo(viewer: string, hidden: string[]) {
  return OWNERS.includes(viewer) ? [] : [...hidden, 'owner'];
}

let outsideIds = 500_000_000_000_000_000n;
export const outsideId = () => String(++outsideIds);

/** A system with a value in every cell of the matrix, and all who might look at it. */
async function buildWorld(server: TestServer) {
  const settings = { descriptionTemplates: ['secret template'] };
  const { id: systemId, owner, byToken } = await server.system({ ...SYSTEM, settings });
  const other = await server.system();
  const stranger = await server.user();
  const { admin } = server;
  const idOf = async (name: string, input: object, field: string, client = owner) =>
    (await client.mutate(name, input, `${field} { id }`))[field].id as string;

  const memberId = await idOf('createMember', MEMBER, 'member');
  const anchorId = await idOf('createMember', { name: 'Anchor' }, 'member');
  const memberIds = [memberId, anchorId];
  const groupId = await idOf('createGroup', GROUP, 'group');
  for (const id of [groupId, await idOf('createGroup', { name: 'Anchor' }, 'group')]) {
    await owner.mutate('changeGroupMembers', { groupId: id, change: 'ADD', memberIds });
  }
  const switchId = await idOf('logSwitch', { memberIds, timestamp: '2020-01-01T00:00Z' }, 'switch');

  const guildId = OUTSIDE_GUILD;
  await owner.mutate('updateSystemGuildSettings', { guildId, tag: 'secret tag' });
  await owner.mutate('updateMemberGuildSettings', {
    guildId,
    memberId,
    displayName: 'secret nick',
  });
  await owner.mutate('updateAutoproxy', { guildId, mode: 'MEMBER', memberId });
  await owner.mutate('createSystemInvitation', { username: stranger.username });

  const channelId = await server.channel();
  const messageId = await idOf('sendMessage', { channelId, text: 'hello', memberId }, 'message');
  const accountId = outsideId();
  await admin.mutate('linkExternalAccount', { systemId, accountId });
  const outside = { id: outsideId(), senderId: accountId, channelId: outsideId(), memberId };
  await admin.mutate('recordExternalMessage', outside);

  const { token: apiToken } = await owner.mutate('createApiToken', undefined, 'token');
  const clients: Record<string, Client> = {
    owner,
    'owner by API token': owner.with(`Bearer ${apiToken}`),
    'owner by system token': byToken,
    anonymous: server.anonymous,
    stranger,
    'stranger by system token': other.byToken,
    admin,
  };
  const ids: Record<string, string> = { System: systemId, Member: memberId, Group: groupId };

  let current: string[] = [];
  /** Makes exactly these settings private. */
  async function hide(hidden: string[]) {
    const changed = SETTINGS.filter((name) => hidden.includes(name) !== current.includes(name));
    current = hidden;
    for (const [type, id] of Object.entries(ids)) {
      const patch = changed
        .filter((name) => name.startsWith(type))
        .map((name) => [name.split('.')[1], hidden.includes(name) ? 'PRIVATE' : 'PUBLIC']);
      if (patch.length === 0) continue;
      const privacy = Object.fromEntries(patch);
      await owner.mutate(`update${type}`, type === 'System' ? { privacy } : { id, privacy });
    }
  }

  return {
    clients,
    owner,
    ids,
    hide,
    anchorId,
    switchId,
    channelId,
    messageId,
    accountId,
    outsideMessageId: outside.id,
  };
}

export type World = Awaited<ReturnType<typeof buildWorld>>;

export function useWorld(server: TestServer) {
  const world = {} as World;
  beforeAll(async () => void Object.assign(world, await buildWorld(server)));
  return world;
}
