// The keys and types of the examples in shinpuru's documentation, plus the names in its tables.
import { expect } from 'vitest';

function all(matcher: unknown, keys: string) {
  return Object.fromEntries(keys.split(' ').map((key) => [key, matcher]));
}

const strings = (keys: string) => all(expect.any(String), keys);
const numbers = (keys: string) => all(expect.any(Number), keys);
const booleans = (keys: string) => all(expect.any(Boolean), keys);
const ids = (keys: string) => all(expect.stringMatching(/^\d+$/), keys);
const times = (keys: string) =>
  all(expect.stringMatching(/^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d+)?Z$/), keys);

/** One or more, and every one of this shape. */
function many(item: unknown) {
  return expect.toSatisfy((items: unknown[]) => {
    expect(items).toEqual(Array.from({ length: Math.max(1, items.length) }, () => item));
    return true;
  });
}

export function list(item: unknown) {
  return { n: expect.any(Number), data: many(item) };
}

const discordUser = {
  ...ids('id'),
  ...strings('username avatar discriminator'),
  ...all('', 'email locale token'),
  ...all(false, 'verified mfa_enabled bot'),
};

export const user = {
  ...discordUser,
  ...strings('avatar_url'),
  ...times('created_at'),
  ...booleans('bot_owner'),
};

export const member = {
  ...ids('guild_id'),
  ...times('joined_at created_at'),
  ...strings('nick premium_since avatar_url'),
  ...booleans('deaf mute'),
  ...numbers('dominance'),
  user: discordUser,
  roles: expect.any(Array),
};

const role = {
  ...ids('id'),
  ...strings('name'),
  ...booleans('managed mentionable hoist'),
  ...numbers('color position permissions permission'),
};

const channel = {
  ...ids('id guild_id'),
  ...strings('name topic last_message_id last_pin_timestamp icon parent_id'),
  ...numbers('type position bitrate user_limit rate_limit_per_user'),
  ...booleans('nsfw nfsw'),
  recipients: null,
  permission_overwrites: expect.any(Array),
};

export const reducedGuild = {
  ...ids('id owner_id'),
  ...strings('name icon icon_url region'),
  ...times('joined_at'),
  ...numbers('member_count'),
};

export const guild = {
  ...reducedGuild,
  ...strings('afk_channel_id splash description banner'),
  ...numbers('verification_level mfa_level premium_tier'),
  ...numbers('premium_subscription_count premium_subscription_ammount'),
  ...booleans('embed_enabled large unavailable unavaliable mfa_enabled backups_enabled'),
  ...times('latest_backup_entry'),
  roles: many(role),
  channels: many(channel),
  self_member: member,
};

export const report = {
  ...ids('id guild_id executor_id victim_id'),
  ...numbers('type'),
  ...strings('message attachment_url type_name'),
  created: expect.stringMatching(/^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\dZ$/),
};

export const count = numbers('count');

const rules = many(expect.stringMatching(/^[+-]sp\./));
export const memberRules = { permissions: rules };
export const roleRules = expect.toSatisfy((map: object) => {
  expect(Object.entries(map)).toEqual(many([expect.stringMatching(/^\d+$/), rules]));
  return true;
});

export const settings = {
  ...strings('prefix autorole modlogchannel voicelogchannel'),
  ...strings('joinmessagechannel joinmessagetext leavemessagechannel leavemessagetext'),
  perms: roleRules,
};

export const backup = { ...ids('guild_id file_id'), ...times('timestamp') };

export const presence = strings('game status');

export const invite = {
  ...strings('invite_url message'),
  guild: { ...guild, channels: null, self_member: null },
};

export const sysinfo = {
  ...strings('version commit_hash go_version os arch bot_invite'),
  ...ids('uptime_str stack_use_str heap_use_str bot_user_id'),
  ...numbers('uptime cpus go_routines stack_use heap_use guilds'),
  ...times('build_date'),
};

export const tokenInfo = { ...times('created expires last_access'), ...numbers('hits') };
export const newToken = { ...tokenInfo, ...strings('token') };
