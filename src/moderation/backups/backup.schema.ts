import { builder } from '../../graph/builder.js';
import { spend } from '../../graph/context.js';
import { itself, mutation } from '../../graph/mutation.js';
import { accessAsMember } from '../../guilds/access.js';
import { FOR_MEMBERS, guildPayload, GuildType } from '../../guilds/guild.schema.js';
import { mayUse } from '../access.js';
import { backupById, backupsOfGuild, type BackupRow } from '../loaders.js';
import { BACKUP_DOMAIN, createBackup } from './backups.js';
import { restoreBackup } from './restore.js';

const BackupType = builder.objectRef<BackupRow>('GuildBackup').implement({
  description:
    "A guild's details, roles, channels, overwrites, and its members' roles and nicknames. No messages.",
  fields: (t) => ({
    id: t.exposeID('id'),
    createdAt: t.expose('createdAt', { type: 'DateTime' }),
    base64: t.string({
      nullable: true,
      description: `The gzip file, in shinpuru's format. Null without \`${BACKUP_DOMAIN}\`.`,
      resolve: async ({ id, guildId }, _, context) => {
        const access = await accessAsMember(context, guildId);
        const backup =
          access &&
          mayUse(context, access, BACKUP_DOMAIN) &&
          (await context.rows.get(backupById, id));
        if (!backup) return null;
        spend(context, backup.data.length / 100);
        return Buffer.from(backup.data).toString('base64');
      },
    }),
  }),
});

builder.objectFields(GuildType, (t) => ({
  backups: t.field({
    type: [BackupType],
    nullable: true,
    description: `The latest 10, oldest first. ${FOR_MEMBERS}`,
    resolve: ({ guild, member }, _, { rows }) => member && rows.get(backupsOfGuild, guild.id),
  }),
  backup: t.field({
    type: BackupType,
    nullable: true,
    description: `Null if this guild has no such backup. ${FOR_MEMBERS}`,
    args: { id: t.arg.id({ required: true }) },
    resolve: async ({ guild, member }, { id }, { rows }) =>
      member && (await rows.get(backupsOfGuild, guild.id)).find((backup) => backup.id === id),
  }),
}));

mutation('createGuildBackup', {
  description: `Needs \`${BACKUP_DOMAIN}\`. An eleventh backup replaces the oldest.`,
  rate: 'bulk',
  input: (t) => ({ guildId: t.id({ required: true }) }),
  resolve: ({ guildId }, context) => createBackup(context, guildId),
  payload: (t) => ({ backup: t.field({ type: BackupType, resolve: itself }) }),
});

mutation('restoreGuildBackup', {
  description: `Updates what still exists, recreates the rest under new ids, and deletes nothing. Needs \`${BACKUP_DOMAIN}\` and ADMINISTRATOR, and leaves alone the roles and members that are not below the viewer.`,
  rate: 'bulk',
  input: (t) => ({
    guildId: t.id({ required: true }),
    backupId: t.id({ description: "One of this guild's backups. Give this or `base64`." }),
    base64: t.string({ description: 'A backup file from Tutti or shinpuru, packed or not.' }),
  }),
  resolve: (input, context) => restoreBackup(context, input),
  payload: guildPayload,
});
