// The server-wide settings that come from shinpuru.
import { z } from 'zod';
import { saveServer } from '../accounts/server-settings.js';
import type { Server } from '../db/models.js';
import { write, type Context } from '../graph/context.js';
import { conflict, found, invalidField } from '../graph/errors.js';
import { locks } from '../graph/locks.js';
import { text, validate } from '../graph/validation.js';
import { holdsMessages } from '../guilds/channels.js';
import { insertInvite, loadLiveInvite } from '../guilds/invites.js';
import { guildById } from '../guilds/loaders.js';
import { isPresent } from '../lib/collections.js';
import { requireServerDomain } from './access.js';

export function setBotPresence(context: Context, input: { status: string }): Promise<Server> {
  return write(context, [locks.server], (tx) => {
    requireServerDomain(context, 'sp.game');
    const { activity } = validate(z.object({ activity: text(2000) }), input);
    return saveServer(tx, { botStatus: input.status, botActivity: activity });
  });
}

const welcomeRule = z.object({
  guildId: z.string().nullish(),
  code: z.string().nullish(),
  message: text(2000).nullish(),
});

export function setWelcomeInvite(context: Context, input: object): Promise<Server> {
  requireServerDomain(context, 'sp.noguildinvite');
  const { guildId, code, message } = validate(welcomeRule, input);
  const guildLocks = isPresent(guildId) ? [locks.guild(guildId)] : [];
  return write(context, [locks.server, ...guildLocks], async (tx) => {
    requireServerDomain(context, 'sp.noguildinvite');
    if (!isPresent(guildId)) return saveServer(tx, { welcomeInviteCode: null, welcomeMessage: '' });
    const guild = found(await context.rows.get(guildById, guildId), 'Guild', ['input', 'guildId']);
    if (isPresent(code) && (await loadLiveInvite(context.rows, code))?.guildId !== guildId) {
      throw invalidField(['input', 'code'], 'must be a usable invite of this guild');
    }
    if (!isPresent(code) && !guild.channels.some(holdsMessages)) {
      throw conflict('NO_TEXT_CHANNEL', 'The guild has no text channel to invite to.');
    }
    const welcomeInviteCode =
      code ?? (await insertInvite(tx, guildId, context.viewer.requireUser().id)).code;
    return saveServer(tx, { welcomeInviteCode, welcomeMessage: message ?? '' });
  });
}
