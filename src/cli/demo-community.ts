import type { Graph } from '../graph/graph.js';
import { DAY_MS, SECOND_MS } from '../lib/time.js';
import { DemoAccount } from './demo-account.js';
import { ORCHARD, seedSystem, TOOLBOX } from './demo-systems.js';

const ACCOUNTS = {
  lantern: 'a moderator, who also sees the private channel #staff',
  orchard: 'a system: send "[hello]" or "p: hello" to speak as a member',
  toolbox: 'a system that speaks as whoever fronts',
  thistle: 'warned, then muted for a day',
  bindweed: 'banned for advertising',
};

type Cast = Record<keyof typeof ACCOUNTS, DemoAccount>;

interface Home {
  guildId: string;
  moderatorRoleId: string;
  general: string;
  garden: string;
  staff: string;
}

export interface DemoCommunity {
  accounts: { username: string; about: string }[];
  guildId: string;
  /** The public channel with the most to read. */
  channelId: string;
  /** The moderator's. */
  apiToken: string;
  /** Orchard's. */
  systemToken: string;
}

async function furnishHome(admin: DemoAccount): Promise<Home> {
  const { server } = await admin.run<{ server: { homeGuild: { id: string } } }>(
    '{ server { homeGuild { id } } }',
  );
  const guildId = server.homeGuild.id;
  const role = (input: object): Promise<string> =>
    admin.make('createRole', 'role', { guildId, ...input });
  const channel = (name: string, topic: string, overwrites?: object[]): Promise<string> =>
    admin.make('createChannel', 'channel', { guildId, name, topic, overwrites });

  await admin.mutate('updateServer', { name: 'Tutti demo' });
  await admin.mutate('updateGuild', { id: guildId, name: 'Greenhouse' });
  const moderatorRoleId = await role({ name: 'Gardener', permissions: ['MANAGE_MESSAGES'] });
  const autoroleId = await role({ name: 'Seedling', color: 0x2ecc71 });
  await admin.mutate('applyModerationRule', {
    guildId,
    roleIds: [moderatorRoleId],
    rule: '+sp.guild.mod.*',
  });

  const general = await channel('general', 'Anything goes');
  const garden = await channel('garden', 'What is growing');
  const staff = await channel('staff', 'The modlog, for Gardeners only', [
    { targetId: guildId, deny: ['VIEW_CHANNEL'] },
    { targetId: moderatorRoleId, allow: ['VIEW_CHANNEL'] },
  ]);
  await admin.mutate('updateModerationSettings', {
    guildId,
    autoroleId,
    modlogChannelId: staff,
    joinChannelId: general,
    joinText: 'Welcome to the Greenhouse, [user]!',
    backupsEnabled: true,
  });
  return { guildId, moderatorRoleId, general, garden, staff };
}

async function registerCast(visitor: DemoAccount, password: string): Promise<Cast> {
  const cast: Record<string, DemoAccount> = {};
  for (const username of Object.keys(ACCOUNTS)) {
    await visitor.mutate('register', { username, password });
    cast[username] = await visitor.login(username, password);
  }
  return cast as Cast;
}

async function chat({ lantern, orchard, toolbox }: Cast, home: Home): Promise<void> {
  const { general, garden, staff } = home;
  const rules = await lantern.say(general, 'Two rules: be kind, and no advertising.');
  await lantern.mutate('pinMessage', { id: rules });
  const question = await orchard.say(general, '[Good morning! Who watered the ferns?]');
  const answer = await toolbox.say(general, 'I did, right after we switched.', question);
  await orchard.mutate('addReaction', { messageId: answer, emoji: '🌿' });
  await orchard.say(general, `p: Thank you, <@${toolbox.id}>.`);
  await toolbox.say(garden, 'c: The new trellis is up.');
  await orchard.say(garden, 'The beans will like that. -plum');
  await lantern.say(staff, 'Reports are logged here.');
}

async function moderate({ lantern, thistle, bindweed }: Cast, home: Home): Promise<void> {
  const { guildId, garden } = home;
  const shout = await thistle.say(garden, 'WHO MOVED MY POT');
  await lantern.mutate('reportUser', { guildId, messageId: shout, reason: 'Shouting' });
  await thistle.say(garden, 'I SAID, WHO MOVED MY POT');
  await lantern.mutate('muteUser', {
    guildId,
    userId: thistle.id,
    reason: 'Still shouting',
    durationSeconds: DAY_MS / SECOND_MS,
  });
  const advert = await bindweed.say(garden, 'Cheap fertiliser, today only!');
  await lantern.mutate('banUser', { guildId, messageId: advert, reason: 'Advertising' });
  await lantern.mutate('deleteMessage', { id: advert });
}

/** Fills a new server. Every account gets the admin's password. */
export async function seedCommunity(
  graph: Graph,
  adminUsername: string,
  password: string,
): Promise<DemoCommunity> {
  const visitor = new DemoAccount(graph);
  const admin = await visitor.login(adminUsername, password);
  const home = await furnishHome(admin);
  const { guildId } = home;
  const cast = await registerCast(visitor, password);
  const { lantern, orchard, toolbox } = cast;
  await admin.mutate('grantRoles', {
    guildId,
    userId: lantern.id,
    roleIds: [home.moderatorRoleId],
  });

  const systemToken = await seedSystem(orchard, ORCHARD);
  await seedSystem(toolbox, TOOLBOX);
  await toolbox.mutate('updateAutoproxy', { guildId, mode: 'FRONT' });
  await chat(cast, home);
  await moderate(cast, home);
  await admin.mutate('createGuildBackup', { guildId });

  const { createApiToken } = await lantern.run<{ createApiToken: { token: string } }>(
    'mutation { createApiToken { token } }',
  );
  const abouts = { [adminUsername]: 'the server admin, who owns the guild', ...ACCOUNTS };
  return {
    accounts: Object.entries(abouts).map(([username, about]) => ({ username, about })),
    guildId,
    channelId: home.general,
    apiToken: createApiToken.token,
    systemToken,
  };
}
