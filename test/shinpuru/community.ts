import { expect } from 'vitest';
import type { Client } from '../support/client.js';
import { uniqueName, type TestServer } from '../support/server.js';

export type Community = Awaited<ReturnType<typeof createCommunity>>;

/** A guild with an owner, a moderator (+sp.guild.mod.*), a member, a channel and an outsider. */
export async function createCommunity(server: TestServer) {
  const [owner, moderator, member, outsider] = await Promise.all(
    ['owner', 'moderator', 'member', 'outsider'].map((stem) => server.user(uniqueName(stem))),
  );
  const { guild } = await owner.mutate('createGuild', { name: 'Orchard' }, 'guild { id }');
  const guildId = guild.id as string;
  const { invite } = await owner.mutate('createInvite', { guildId }, 'invite { code }');

  async function join(user?: Client) {
    const joining = user ?? (await server.user());
    await joining.mutate('joinGuild', { code: invite.code });
    return joining;
  }

  async function channel(input: object = {}) {
    const fields = { guildId, name: uniqueName('channel'), ...input };
    return (await owner.mutate('createChannel', fields, 'channel { id }')).channel.id as string;
  }

  /** A new lowest role. */
  async function role(rules: string[] = [], holders: Client[] = [], input: object = {}) {
    const fields = { guildId, name: uniqueName('role'), ...input };
    const roleIds = [(await owner.mutate('createRole', fields, 'role { id }')).role.id as string];
    for (const rule of rules) await owner.mutate('applyModerationRule', { guildId, roleIds, rule });
    for (const { id } of holders)
      await owner.mutate('grantRoles', { guildId, roleIds, userId: id });
    return roleIds[0];
  }

  async function backup() {
    const made = await owner.mutate('createGuildBackup', { guildId }, 'backup { id }');
    return made.backup.id as string;
  }

  const path = `/api/guilds/${guildId}`;

  async function warn({ id }: Client, reason = 'Off topic') {
    const { status, json } = await owner.http('POST', `${path}/${id}/reports`, { type: 3, reason });
    expect(status).toBe(201);
    return json;
  }

  await join(moderator);
  await join(member);
  const moderatorRoleId = await role(['+sp.guild.mod.*'], [moderator]);
  const channelId = await channel();
  return {
    guildId,
    path,
    code: invite.code as string,
    channelId,
    moderatorRoleId,
    owner,
    moderator,
    member,
    outsider,
    join,
    channel,
    role,
    backup,
    warn,
  };
}

/** The body of a GET that must succeed. */
export async function get(client: Client, path: string) {
  const { status, json } = await client.http('GET', path);
  expect(status, path).toBe(200);
  return json;
}

/** The body of a POST, whatever its status. An error's body holds the status as `code`. */
export async function post(client: Client, path: string, body?: unknown) {
  const { status, json } = await client.http('POST', path, body);
  if (status !== 201 && 'code' in json) expect(json.code).toBe(status);
  return json;
}

export const OK = { code: 200, message: 'ok' };
export const UNAUTHORIZED = { code: 401, message: 'unauthorized' };
export const NOT_FOUND = { code: 404, message: 'not found' };
export const NEVER = '0001-01-01T00:00:00Z';
export const UNKNOWN_ID = '1000000000000000001';

/** A 400 that names this field first. */
export function invalid(field: string) {
  return { code: 400, message: expect.stringMatching(`^invalid arguments: ${field} `) };
}
