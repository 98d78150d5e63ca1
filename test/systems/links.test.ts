import { describe, expect, test } from 'vitest';
import type { Client } from '../support/client.js';
import { useServer } from '../support/server.js';
import { addMember, link, read } from './helpers.js';

const server = useServer();

async function standing(client: Client) {
  const { viewer } = await client.data(
    '{ viewer { system { id } systemInvitations { system { id } } } }',
  );
  return {
    owns: viewer.system?.id,
    invitedBy: viewer.systemInvitations.map(({ system }: any) => system.id),
  };
}

const NO_INVITATION = { code: 'NOT_FOUND', subject: 'SystemInvitation' };

describe('linking an account', () => {
  test('takes an invitation and its acceptance', async () => {
    const { id, uuid, owner } = await server.system();
    const guest = await server.user();
    expect(await guest.refused('acceptSystemInvitation', { systemId: id })).toMatchObject(
      NO_INVITATION,
    );

    for (let times = 0; times < 2; times++)
      await owner.mutate('createSystemInvitation', { username: guest.username });
    expect(await standing(guest)).toEqual({ owns: undefined, invitedBy: [id] });
    expect(await guest.refused('updateSystem', {})).toMatchObject({ code: 'NOT_FOUND' });
    for (const other of [owner, server.admin]) {
      expect(await other.refused('acceptSystemInvitation', { systemId: id })).toMatchObject(
        NO_INVITATION,
      );
    }

    await guest.mutate('acceptSystemInvitation', { systemId: uuid });
    expect(await standing(guest)).toEqual({ owns: id, invitedBy: [] });
    expect(await read(guest, 'system', id, 'accounts { id } invitations { createdAt }')).toEqual({
      accounts: [{ id: owner.id }, { id: guest.id }],
      invitations: [],
    });
  });

  test('can be called off by either side, and by nobody else', async () => {
    const { id: systemId, owner } = await server.system();
    const guest = await server.user();
    const invitation = { systemId, userId: guest.id };
    for (const side of [owner, guest]) {
      await owner.mutate('createSystemInvitation', { username: guest.username });
      expect(await server.admin.refused('deleteSystemInvitation', invitation)).toMatchObject(
        NO_INVITATION,
      );
      await side.mutate('deleteSystemInvitation', invitation);
      expect(await guest.refused('acceptSystemInvitation', { systemId })).toMatchObject(
        NO_INVITATION,
      );
    }
  });

  test("refuses an account with a system, an unknown name and the server's own user", async () => {
    const [{ owner }, other] = [await server.system(), await server.system()];
    const invite = (username: string) => owner.refused('createSystemInvitation', { username });
    expect(await invite(other.owner.username)).toMatchObject({ reason: 'HAS_SYSTEM' });
    for (const name of ['nobody', 'Tutti'])
      expect(await invite(name)).toMatchObject({ code: 'NOT_FOUND' });
  });

  test('joins only one of two systems that are accepted at once', async () => {
    const systems = [await server.system(), await server.system()];
    const guest = await server.user();
    for (const { owner } of systems)
      await owner.mutate('createSystemInvitation', { username: guest.username });
    const results = await Promise.all(
      systems.map(({ id }) =>
        guest.graphql(
          `mutation { acceptSystemInvitation(input: { systemId: "${id}" }) { __typename } }`,
        ),
      ),
    );
    const loser = results.findIndex(({ errors }) => errors);
    expect(results[loser].errors).toMatchObject([{ extensions: { reason: 'HAS_SYSTEM' } }]);
    expect(await standing(guest)).toEqual({
      owns: systems[1 - loser].id,
      invitedBy: [systems[loser].id],
    });
  });
});

describe('unlinking an account', () => {
  test('also takes away the token and the invitations that it could have used', async () => {
    const { id, owner, byToken } = await server.system();
    const partner = await link(owner, id, await server.user());
    const accomplice = await server.user();
    await partner.mutate('createSystemInvitation', { username: accomplice.username });

    const { token } = await owner.mutate('unlinkAccount', { userId: partner.id }, 'token');
    for (const client of [partner, accomplice])
      expect(await standing(client)).toEqual({ owns: undefined, invitedBy: [] });
    expect(await byToken.refused('updateSystem', {})).toMatchObject({ reason: 'BAD_CREDENTIAL' });
    await owner.with(token).mutate('updateSystem', {});
  });

  test('does not tell the new token to whoever leaves', async () => {
    const { id, owner } = await server.system();
    await link(owner, id, await server.user());
    expect(await owner.mutate('unlinkAccount', { userId: owner.id }, 'token')).toEqual({
      token: null,
    });
  });

  test("refuses another system's account, and leaves one when both leave at once", async () => {
    const { id, owner } = await server.system();
    const other = await server.system();
    expect(await owner.refused('unlinkAccount', { userId: other.owner.id })).toMatchObject({
      code: 'NOT_FOUND',
    });
    const results = await Promise.all(
      [owner, await link(owner, id, await server.user())].map((user) =>
        user.graphql(`mutation { unlinkAccount(input: { userId: "${user.id}" }) { token } }`),
      ),
    );
    expect(results.flatMap(({ errors = [] }) => errors)).toMatchObject([
      { extensions: { reason: 'STILL_NEEDED' } },
    ]);
  });
});

describe('an outside account id', () => {
  const systemOf = async (accountId: string) =>
    (await server.anonymous.data(`{ systemByAccount(accountId: "${accountId}") { id } }`))
      .systemByAccount?.id;

  test('is linked by an admin alone, digit for digit, to one system', async () => {
    const [{ id, owner }, other] = [await server.system(), await server.system()];
    const accountId = '466378653216014359';
    const input = { systemId: id, accountId };
    expect(await owner.refused('linkExternalAccount', input)).toMatchObject({
      reason: 'MUST_BE_ADMIN',
    });
    await server.admin.mutate('linkExternalAccount', input);
    expect([await systemOf(accountId), await systemOf('466378653216014358')]).toEqual([
      id,
      undefined,
    ]);
    expect(
      await server.admin.refused('linkExternalAccount', { systemId: other.id, accountId }),
    ).toMatchObject({ reason: 'HAS_SYSTEM' });
    for (const accountId of [other.owner.id, 'abc']) {
      expect(
        await server.admin.refused('linkExternalAccount', { systemId: id, accountId }),
      ).toMatchObject({ field: ['input', 'accountId'] });
    }
  });

  test("is unlinked by an admin or by the system's account", async () => {
    const [{ id, owner }, other] = [await server.system(), await server.system()];
    const accountId = '466378653216014001';
    for (const client of [owner, server.admin]) {
      await server.admin.mutate('linkExternalAccount', { systemId: id, accountId });
      expect(await other.owner.refused('unlinkExternalAccount', { accountId })).toMatchObject({
        code: 'FORBIDDEN',
      });
      expect(await systemOf(accountId)).toBe(id);
      await client.mutate('unlinkExternalAccount', { accountId });
      expect(await systemOf(accountId)).toBeUndefined();
    }
  });
});

test('an outside message is recorded once by an admin, found by either id, and counted', async () => {
  const { id, owner } = await server.system();
  const memberId = await addMember(owner, 'Apple');
  const ids = {
    id: '175928847299117063',
    originalId: '175928847299117001',
    senderId: '3',
    channelId: '4',
    guildId: '5',
  };
  const input = { ...ids, memberId };
  expect(await owner.refused('recordExternalMessage', input)).toMatchObject({
    reason: 'MUST_BE_ADMIN',
  });
  await server.admin.mutate('recordExternalMessage', input);
  for (const repeat of [input, { ...input, id: ids.originalId, originalId: null }]) {
    expect(await server.admin.refused('recordExternalMessage', repeat)).toMatchObject({
      reason: 'ALREADY_DONE',
    });
  }

  const lookUp = (messageId: string) =>
    read(
      server.anonymous,
      'proxiedMessage',
      messageId,
      `${Object.keys(ids).join(' ')} timestamp system { id } member { messageCount }`,
    );
  const known = { ...ids, timestamp: '2016-04-30T11:18:25.796Z' };
  for (const messageId of [ids.id, ids.originalId]) {
    expect(await lookUp(messageId)).toEqual({
      ...known,
      system: { id },
      member: { messageCount: 1 },
    });
  }
  await owner.mutate('deleteMember', { id: memberId });
  expect(await lookUp(ids.id)).toEqual({ ...known, system: null, member: null });
});

test('an account that has left cannot put new words under a member', async () => {
  const { id: systemId, owner } = await server.system();
  const memberId = await addMember(owner, 'Apple');
  const leaver = await link(owner, systemId, await server.user());
  const input = { channelId: await server.channel(), text: 'hi', memberId };
  const { id } = (await leaver.mutate('sendMessage', input, 'message { id }')).message;
  await owner.mutate('unlinkAccount', { userId: leaver.id });

  expect((await leaver.refused('updateMessage', { id, text: 'new' })).reason).toBe('NOT_YOURS');
  await leaver.mutate('setMessageMember', { id, memberId: null });
  await leaver.mutate('updateMessage', { id, text: 'new' });
});
