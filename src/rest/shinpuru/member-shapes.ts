// Users and members in the shapes of Discord's API v6. What Tutti lacks has its zero value.

export interface User {
  id: string;
  username: string;
  avatarUrl: string;
  createdAt: string;
  isAdmin: boolean;
  isBot: boolean;
}

export const USER_FIELDS = 'id username avatarUrl createdAt isAdmin isBot';

function discordUser({ id, username, isBot }: User): object {
  return {
    id,
    email: '',
    username,
    avatar: '',
    locale: '',
    discriminator: '0000',
    token: '',
    verified: false,
    mfa_enabled: false,
    bot: isBot,
  };
}

export function userShape(user: User): object {
  return {
    ...discordUser(user),
    avatar_url: user.avatarUrl,
    created_at: user.createdAt,
    bot_owner: user.isAdmin,
  };
}

export interface Member {
  user: User;
  nickname: string | null;
  joinedAt: string;
  roles: { id: string; permissionBits: number }[];
}

export const MEMBER_FIELDS = `user { ${USER_FIELDS} } nickname joinedAt roles { id permissionBits }`;

/** What a member's shape needs to know of the guild. */
export interface Hierarchy {
  id: string;
  owner: { id: string };
  /** Lowest first, so @everyone leads. */
  roles: { permissionBits: number }[] | null;
}

export const HIERARCHY_FIELDS = 'id owner { id } roles { permissionBits }';

const ADMINISTRATOR_BIT = 1 << 3;

/** For display only. The first match counts, so an owner with an admin role shows as an admin. */
function dominanceOf({ user, roles }: Member, guild: Hierarchy): number {
  const held = [...(guild.roles?.slice(0, 1) ?? []), ...roles];
  if (held.some(({ permissionBits }) => permissionBits & ADMINISTRATOR_BIT)) return 1;
  if (user.id === guild.owner.id) return 2;
  return user.isAdmin ? 3 : 0;
}

export function memberShape(member: Member, guild: Hierarchy): object {
  const { user, nickname, joinedAt, roles } = member;
  return {
    guild_id: guild.id,
    joined_at: joinedAt,
    nick: nickname ?? '',
    // Both are voice flags. A moderator's mute shows as a report.
    deaf: false,
    mute: false,
    user: discordUser(user),
    roles: roles.map(({ id }) => id),
    premium_since: '',
    avatar_url: user.avatarUrl,
    created_at: user.createdAt,
    dominance: dominanceOf(member, guild),
  };
}
