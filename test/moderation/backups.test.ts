import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { backUpGuilds } from '../../src/moderation/backups/backups.js';
import { createGuild, ids } from '../guilds/guild.js';
import { startTestServer, useServer } from '../support/server.js';

const server = useServer();

test('a backup is a named gzip file in shinpuru’s format, for those who may back up', async () => {
  const guild = await createGuild(server);
  const guildId = guild.id;
  const role = await guild.role({ name: 'Staff', permissions: ['SEND_MESSAGES'], hoist: true });
  const member = await guild.member(role);
  const channel = await guild.privateChannel(member.id);
  const { backup } = await guild.owner.mutate(
    'createGuildBackup',
    { guildId },
    'backup { id base64 }',
  );
  const bytes = Buffer.from(backup.base64, 'base64');
  expect(bytes.toString('latin1', 10).split('\0')[0]).toBe(`backup_${guildId}_${backup.id}.json`);
  const file = JSON.parse(gunzipSync(bytes).toString());
  file.channels[0].permission_overwrites.sort((a, b) => a.type.localeCompare(b.type));
  const quiet = { nick: '', deaf: false, mute: false };
  expect(file).toEqual({
    id: backup.id,
    timestamp: expect.stringMatching(/^\d{4}-\d\d-\d\dT[\d:.]+Z$/),
    guild_id: guildId,
    everyone_permissions: expect.any(Number),
    guild: {
      name: (await guild.read('name')).name,
      afk_channel_id: '',
      afk_timeout: 300,
      verification_level: 0,
      default_message_notifications: 0,
    },
    channels: [
      {
        id: channel,
        name: expect.any(String),
        topic: '',
        parent_id: '',
        type: 0,
        position: 0,
        bitrate: 0,
        user_limit: 0,
        nsfw: false,
        permission_overwrites: [
          { id: member.id, type: 'member', allow: 1024, deny: 0 },
          { id: guildId, type: 'role', allow: 0, deny: 1024 },
        ],
      },
    ],
    roles: [
      {
        id: role,
        name: 'Staff',
        color: 0,
        position: 1,
        permissions: 2048,
        mentionable: false,
        hoist: true,
        rules: [],
      },
    ],
    members: [
      { id: guild.owner.id, ...quiet, roles: [] },
      { id: member.id, ...quiet, roles: [role] },
    ],
  });
  expect(await guild.read('backups { id base64 }', member)).toEqual({
    backups: [{ id: backup.id, base64: null }],
  });

  const other = await createGuild(server, member);
  expect(await other.read(`backup(id: "${backup.id}") { base64 }`)).toEqual({ backup: null });
  const theft = { guildId: other.id, backupId: backup.id };
  expect((await member.refused('restoreGuildBackup', theft)).code).toBe('NOT_FOUND');
});

test('the newest ten are kept, oldest first', async () => {
  const guild = await createGuild(server);
  const made: string[] = [];
  while (made.length < 12) {
    const input = { guildId: guild.id };
    made.push((await guild.owner.mutate('createGuildBackup', input, 'backup { id }')).backup.id);
  }
  expect(ids((await guild.read('backups { id }')).backups)).toEqual(made.slice(2));
});

test('two nodes make one backup every 12 hours between them', async ({ onTestFinished }) => {
  const second = await startTestServer({ databaseUrl: server.databaseUrl });
  onTestFinished(() => second.close());
  const guild = await createGuild(server);
  async function backupsAfter(hours: number) {
    await server.sql(
      `WITH aged AS (
         UPDATE "GuildBackup" SET "createdAt" = "createdAt" - make_interval(hours => $2) WHERE "guildId" = $1)
       UPDATE "ModerationSettings" SET "backupsEnabledAt" = "backupsEnabledAt" - make_interval(hours => $2)
       WHERE "guildId" = $1`,
      [guild.id, hours],
    );
    await Promise.all([server, second].map(({ services }) => backUpGuilds.run(services)));
    return (await guild.read('backups { id }')).backups.length;
  }
  await guild.configure({ backupsEnabled: true });
  const counts: number[] = [];
  for (const hours of [11, 1, 11, 1]) counts.push(await backupsAfter(hours));
  expect(counts).toEqual([0, 1, 1, 2]);
  await guild.configure({ backupsEnabled: false });
  expect(await backupsAfter(24)).toBe(2);
});
