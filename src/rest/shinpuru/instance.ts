// The settings of the whole server. Only its admins, shinpuru's "bot owner", may change them.
import type { Route } from '../api.js';
import { operation } from '../bridge.js';
import { PREVIEW_FIELDS, previewShape, type GuildPreview } from './guild-shapes.js';
import { invalidArguments, OK, statusReply, UNAUTHORIZED } from './replies.js';
import { readFields, route, textField, withOwnErrors } from './requests.js';

const STATUSES = ['online', 'idle', 'away', 'dnd', 'invisible'];
const PRESENCE_FIELDS = { game: textField, status: textField };
const INVITE_FIELDS = { guild_id: textField, invite_code: textField, message: textField };

interface HasBot {
  bot: { activity: string; status: string };
}

function presenceShape({ bot }: HasBot): object {
  return { game: bot.activity, status: bot.status.toLowerCase() };
}

const presenceQuery = operation<{ server: HasBot }>('{ server { bot { activity status } } }');

const setPresence = operation<{ setBotPresence: HasBot }>(
  `mutation ($input: SetBotPresenceInput!) {
    setBotPresence(input: $input) { bot { activity status } }
  }`,
);

const inviteQuery = operation<{
  server: {
    useSecure: boolean;
    welcomeInvite: { message: string; invite: { code: string; guild: GuildPreview } } | null;
  };
}>(
  `{ server { useSecure welcomeInvite { message invite { code guild { ${PREVIEW_FIELDS} } } } } }`,
);

const setInvite = operation(`mutation ($input: SetWelcomeInviteInput!) {
  setWelcomeInvite(input: $input) { __typename }
}`);

export const instanceRoutes: Route[] = [
  route('GET', '/settings/presence', async (caller) => ({
    json: presenceShape((await caller.run(presenceQuery)).server),
  })),

  route('POST', '/settings/presence', async (caller, request) => {
    if (!caller.facts.isAdmin) return UNAUTHORIZED;
    const { game, status } = await readFields(request, PRESENCE_FIELDS);
    if (!STATUSES.includes(status)) return statusReply(400, 'invalid status');
    const input = { activity: game, status: status.toUpperCase() };
    return { json: presenceShape((await caller.run(setPresence, { input })).setBotPresence) };
  }),

  route('GET', '/settings/noguildinvite', async (caller, { raw }) => {
    const { useSecure, welcomeInvite } = (await caller.run(inviteQuery)).server;
    if (!welcomeInvite) return { json: { guild: null, invite_url: '', message: '' } };
    const { invite, message } = welcomeInvite;
    const origin = `${useSecure ? 'https' : 'http'}://${raw.headers.host ?? 'localhost'}`;
    return {
      json: {
        guild: previewShape(invite.guild),
        invite_url: `${origin}/invite/${invite.code}`,
        message,
      },
    };
  }),

  route('POST', '/settings/noguildinvite', async (caller, request) => {
    if (!caller.facts.isAdmin) return UNAUTHORIZED;
    const body = await readFields(request, INVITE_FIELDS);
    const input = {
      guildId: body.guild_id || null,
      code: body.invite_code || null,
      message: body.message,
    };
    await withOwnErrors(() => caller.run(setInvite, { input }), {
      guildId: invalidArguments('guild_id names no guild'),
      code: statusReply(400, 'invalid invite code'),
    });
    return OK;
  }),
];
