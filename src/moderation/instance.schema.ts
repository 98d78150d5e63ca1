import { availableParallelism } from 'node:os';
import { userById } from '../accounts/loaders.js';
import { ServerType } from '../accounts/server.schema.js';
import { UserType } from '../accounts/user.schema.js';
import type { Invite, Server } from '../db/models.js';
import { builder } from '../graph/builder.js';
import { found } from '../graph/errors.js';
import { itself, mutation } from '../graph/mutation.js';
import { InviteType } from '../guilds/invite.schema.js';
import { loadLiveInvite } from '../guilds/invites.js';
import { builtAt } from '../lib/version.js';
import { setBotPresence, setWelcomeInvite } from './instance.js';
import { guildCount } from './loaders.js';

const BotStatus = builder.enumType('BotStatus', {
  values: {
    ONLINE: { value: 'online' },
    IDLE: { value: 'idle' },
    AWAY: { value: 'away', description: 'Means the same as IDLE.' },
    DND: { value: 'dnd' },
    INVISIBLE: { value: 'invisible' },
  } as const,
});

const BotType = builder.objectRef<Server>('Bot').implement({
  description: "The server's own user, which posts join, leave and modlog messages.",
  fields: (t) => ({
    user: t.field({
      type: UserType,
      resolve: async ({ botUserId }, _, { rows }) =>
        found(await rows.get(userById, botUserId), 'User'),
    }),
    status: t.field({
      type: BotStatus,
      resolve: ({ botStatus }) => botStatus as typeof BotStatus.$inferType,
    }),
    activity: t.exposeString('botActivity'),
  }),
});

const WelcomeType = builder
  .objectRef<{ invite: Invite; message: string }>('WelcomeInvite')
  .implement({
    description: 'What to offer a user who is in no guild.',
    fields: (t) => ({
      invite: t.expose('invite', { type: InviteType }),
      message: t.exposeString('message'),
    }),
  });

const RuntimeType = builder.objectRef<NodeJS.Process>('Runtime').implement({
  description: 'The node that answers.',
  fields: (t) => ({
    nodeVersion: t.exposeString('version'),
    platform: t.exposeString('platform', { description: 'As Node names it.' }),
    architecture: t.exposeString('arch', { description: 'As Node names it.' }),
    cpus: t.int({ resolve: () => availableParallelism() }),
    uptimeSeconds: t.int({ resolve: (node) => Math.floor(node.uptime()) }),
    heapBytes: t.float({ resolve: (node) => node.memoryUsage().heapUsed }),
    builtAt: t.field({ type: 'DateTime', resolve: () => builtAt }),
    guildCount: t.int({
      description: 'On the whole server.',
      resolve: async (_, __, { rows }) => Number(await rows.get(guildCount, '')),
    }),
  }),
});

builder.prismaObjectFields(ServerType, (t) => ({
  bot: t.field({
    type: BotType,
    nullable: true,
    description: 'Null for a viewer who is not admitted.',
    resolve: itself,
  }),
  welcomeInvite: t.field({
    type: WelcomeType,
    nullable: true,
    description: 'Null if none is set or usable, and without an account.',
    resolve: async ({ welcomeInviteCode: code, welcomeMessage: message }, _, { rows, viewer }) => {
      const invite = viewer.user && code !== null && (await loadLiveInvite(rows, code));
      return invite ? { invite, message } : null;
    },
  }),
  runtime: t.field({
    type: RuntimeType,
    nullable: true,
    description: 'Null without an account.',
    resolve: (_, __, { viewer }) => viewer.user && process,
  }),
}));

mutation('setBotPresence', {
  description: 'For server admins.',
  input: (t) => ({
    status: t.field({ type: BotStatus, required: true }),
    activity: t.string({ required: true }),
  }),
  resolve: (input, context) => setBotPresence(context, input),
  payload: (t) => ({ bot: t.field({ type: BotType, resolve: itself }) }),
});

mutation('setWelcomeInvite', {
  description: 'For server admins. Replaces all three values.',
  input: (t) => ({
    guildId: t.id({ description: 'Null or absent removes the welcome invite.' }),
    code: t.id({ description: 'An invite of that guild. A new one is made if absent.' }),
    message: t.string(),
  }),
  resolve: (input, context) => setWelcomeInvite(context, input),
  payload: (t) => ({ server: t.field({ type: ServerType, resolve: itself }) }),
});
