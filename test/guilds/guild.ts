import type { Client } from '../support/client.js';
import { uniqueName, type TestServer } from '../support/server.js';

export type TestGuild = Awaited<ReturnType<typeof createGuild>>;

/** A new guild, and short ways for its owner to furnish it. */
export async function createGuild(server: TestServer, founder?: Client) {
  const owner = founder ?? (await server.user());
  const { guild } = await owner.mutate('createGuild', { name: uniqueName() }, 'guild { id }');
  return furnish(server, guild.id, owner);
}

export function homeGuild(server: TestServer) {
  return furnish(server, server.homeGuildId, server.admin);
}

async function furnish(server: TestServer, guildId: string, owner: Client) {
  const { invite } = await owner.mutate('createInvite', { guildId }, 'invite { code }');
  return {
    id: guildId,
    owner,
    code: invite.code as string,

    async channel(input: object = {}): Promise<string> {
      const fields = { guildId, name: uniqueName('channel'), ...input };
      return (await owner.mutate('createChannel', fields, 'channel { id }')).channel.id;
    },

    /** A channel that only these roles and members see. */
    privateChannel(...targetIds: string[]) {
      const allowed = targetIds.map((targetId) => ({ targetId, allow: ['VIEW_CHANNEL'] }));
      return this.channel({
        overwrites: [{ targetId: guildId, deny: ['VIEW_CHANNEL'] }, ...allowed],
      });
    },

    /** A role above all others so far. */
    async role({ rules = [], ...input }: Record<string, any> = {}): Promise<string> {
      const fields = { guildId, name: uniqueName('role'), position: 1000, ...input };
      const { role } = await owner.mutate('createRole', fields, 'role { id }');
      for (const rule of rules) {
        await owner.mutate('applyModerationRule', { guildId, rule, roleIds: [role.id] });
      }
      return role.id;
    },

    async admit(user: Client, ...roleIds: string[]) {
      await user.mutate('joinGuild', { code: invite.code });
      if (roleIds.length > 0) await this.grant(user, ...roleIds);
      return user;
    },

    /** A new account in the guild. */
    async member(...roleIds: string[]) {
      return this.admit(await server.user(), ...roleIds);
    },

    grant(user: Client, ...roleIds: string[]) {
      return owner.mutate('grantRoles', { guildId, userId: user.id, roleIds });
    },

    overwrite(channelId: string, targetId: string, bits: { allow?: string[]; deny?: string[] }) {
      return owner.mutate('setPermissionOverwrite', { channelId, targetId, ...bits });
    },

    configure(input: object) {
      return owner.mutate('updateModerationSettings', { guildId, ...input });
    },

    /** The input of a report, kick, ban or mute. */
    against(target: Client, input: object = {}) {
      return { guildId, userId: target.id, reason: 'spam', ...input };
    },

    async read(selection: string, viewer = owner) {
      return (await viewer.data(`{ guild(id: "${guildId}") { ${selection} } }`)).guild;
    },
  };
}

export function ids(items: { id: string }[]) {
  return items.map(({ id }) => id);
}

/** Subscribes from now on. `field` is such as `guildEvents(guildId: "1")`. */
export function follow(viewer: Client, field: string, selection: string, variables: object = {}) {
  const [name, args = ''] = field.split(/[()]/);
  return viewer.subscribe(
    `subscription ($after: String) { ${name}(${args} after: $after) { __typename ${selection} } }`,
    { ...variables },
  );
}
