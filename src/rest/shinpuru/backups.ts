import { z } from 'zod';
import type { Route } from '../api.js';
import { operation } from '../bridge.js';
import { listReply, OK, orNotFound } from './replies.js';
import { GUILD, orZero, readFields, requireMember, route } from './requests.js';
import { updateSettings } from './settings.js';
import { wholeSeconds } from './times.js';

const BACKUP_DOMAIN = 'sp.guild.admin.backup';
const TOGGLE_FIELDS = { enabled: orZero(z.boolean('must be true or false'), false) };

const backupsQuery = operation<{
  guild: { backups: { id: string; createdAt: string }[] | null } | null;
}>('query ($guildId: ID!) { guild(id: $guildId) { backups { id createdAt } } }');

const fileQuery = operation<{
  guild: { id: string; backup: { id: string; base64: string | null } | null } | null;
}>(`query ($guildId: ID!, $backupId: ID!) {
  guild(id: $guildId) { id backup(id: $backupId) { id base64 } }
}`);

export const backupRoutes: Route[] = [
  route('GET', `${GUILD}/backups`, async (caller, { params }) => {
    const { guild } = await caller.run(backupsQuery, params);
    return listReply(
      orNotFound(guild?.backups).map(({ id, createdAt }) => ({
        guild_id: params.guildId,
        timestamp: wholeSeconds(createdAt),
        file_id: id,
      })),
    );
  }),

  route('GET', `${GUILD}/backups/#backupId/download`, async (caller, request) => {
    await requireMember(caller, request, BACKUP_DOMAIN);
    const guild = orNotFound((await caller.run(fileQuery, request.params)).guild);
    const backup = orNotFound(guild.backup);
    return {
      bytes: Buffer.from(orNotFound(backup.base64), 'base64'),
      headers: {
        'Content-Type': 'application/gzip',
        'Content-Disposition': `attachment; filename="backup_${guild.id}_${backup.id}.json.gz"`,
        'Cache-Control': 'private, max-age=86400, immutable',
      },
    };
  }),

  // Despite its name, it sets.
  route('POST', `${GUILD}/backups/toggle`, async (caller, request) => {
    await requireMember(caller, request, BACKUP_DOMAIN);
    const { enabled } = await readFields(request, TOGGLE_FIELDS);
    await caller.run(updateSettings, { input: { ...request.params, backupsEnabled: enabled } });
    return OK;
  }),
];
