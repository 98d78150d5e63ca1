import { afterAll, beforeAll, expect } from 'vitest';
import { UPLOAD } from '../ops/samples.js';
import type { Client } from '../support/client.js';
import { useServer, type TestServer } from '../support/server.js';
import { takeSnapshot, type Snapshot } from '../support/snapshot.js';

export const SOME_TIME = '2020-01-01T00:00:00Z';
export const OUTSIDE_ID = '400000000000000001';

async function idOf(client: Client, mutation: string, input: object, field: string, key = 'id') {
  return (await client.mutate(mutation, input, `${field} { ${key} }`))[field][key] as string;
}

/** One of everything, all within the admin's reach. */
async function populate(server: TestServer) {
  const { admin, homeGuildId: guildId } = server;
  const [bob, outsider, partner, muted, banned] = await Promise.all(
    ['bob', 'outsider', 'partner', 'muted', 'banned'].map((name) => server.user(name)),
  );
  const system = await idOf(admin, 'createSystem', { name: 'Orchard' }, 'system');
  const member = await idOf(admin, 'createMember', { name: 'Apple' }, 'member');
  const channel = await server.channel();
  const send = (from: Client) =>
    idOf(from, 'sendMessage', { channelId: channel, text: 'hello' }, 'message');
  const club = await idOf(admin, 'createGuild', { name: 'Club' }, 'guild');
  const sanction = { guildId, reason: 'noise' };
  const ids = {
    system,
    member,
    channel,
    club,
    guild: guildId,
    user: bob.id,
    group: await idOf(admin, 'createGroup', { name: 'Trees' }, 'group'),
    switch: await idOf(admin, 'logSwitch', { memberIds: [] }, 'switch'),
    message: await send(admin),
    pinned: await send(bob),
    role: await idOf(admin, 'createRole', { guildId, name: 'Helper' }, 'role'),
    invite: await idOf(admin, 'createInvite', { guildId: club }, 'invite', 'code'),
    report: await idOf(admin, 'muteUser', { ...sanction, userId: muted.id }, 'report'),
    backup: await idOf(admin, 'createGuildBackup', { guildId }, 'backup'),
    upload: await idOf(admin, 'uploadImage', UPLOAD, 'upload'),
    emote: await idOf(
      admin,
      'createEmote',
      { shortcode: 'o', imageUrl: '/o' },
      'emote',
      'shortcode',
    ),
    session: (await admin.data('{ viewer { session { id } } }')).viewer.session.id as string,
  };
  await admin.mutate('banUser', { ...sanction, userId: banned.id });
  await admin.mutate('pinMessage', { id: ids.pinned });
  await admin.mutate('addReaction', { messageId: ids.pinned, emoji: '🌳' });
  await admin.mutate('createSystemInvitation', { username: 'outsider' });
  await admin.mutate('createSystemInvitation', { username: 'partner' });
  await partner.mutate('acceptSystemInvitation', { systemId: system });
  await bob.mutate('joinGuild', { code: ids.invite });
  await admin.mutate('createApiToken');
  await admin.mutate('linkExternalAccount', { systemId: system, accountId: OUTSIDE_ID });
  await admin.mutate('updateSystemGuildSettings', { guildId, tag: 'O' });
  await admin.mutate('updateMemberGuildSettings', { guildId, memberId: member, displayName: 'A' });
  const outside = { id: OUTSIDE_ID, channelId: OUTSIDE_ID, senderId: OUTSIDE_ID };
  await admin.mutate('recordExternalMessage', { ...outside, memberId: member });
  return { ids, users: { admin, bob, outsider, partner, muted, banned } };
}

export interface Outcome {
  succeeded: boolean;
  isServerFault: boolean;
  answer: string;
}

export interface Attempt {
  label: string;
  send(): Promise<Outcome>;
}

export type World = Awaited<ReturnType<typeof populate>>;

/** A populated server on which every request meets the same state. */
export function useWorld() {
  const server = useServer();
  const world = {} as World;
  let snapshot: Snapshot;
  beforeAll(async () => {
    Object.assign(world, await populate(server));
    snapshot = await takeSnapshot(server.databaseUrl);
  });
  afterAll(() => snapshot?.close());

  /** The valid request must succeed, which shows that the others get past the access checks. */
  async function expectWithstood(sendValid: Attempt['send'], attempts: Attempt[]) {
    const valid = await sendValid();
    await snapshot.undo();
    const faults = valid.succeeded ? [] : [`the valid request failed: ${valid.answer}`];
    for (const { label, send } of attempts) {
      const { succeeded, isServerFault, answer } = await send();
      const changed = await snapshot.undo();
      if (isServerFault) faults.push(`${label} gave ${answer}`);
      else if (!succeeded && changed.length > 0)
        faults.push(`${label} failed but changed ${changed}`);
    }
    expect([...new Set(faults)]).toEqual([]);
  }
  return { world, expectWithstood };
}
