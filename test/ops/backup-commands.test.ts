import { expect, onTestFinished, test } from 'vitest';
import { PASSWORD, startTestServer } from '../support/server.js';
import { newChannel, QUICK, serve, tutti } from './command.js';
import { tempFolder } from './databases.js';
import { MESSAGES, UPLOAD } from './samples.js';

test('a running server moves from the embedded PostgreSQL into a running one outside', async () => {
  const folder = tempFolder();
  const [source, target] = await Promise.all([serve(folder, QUICK), startTestServer()]);
  onTestFinished(target.close);
  const admin = await source.anonymous.login('admin', PASSWORD);
  const channelId = await newChannel(admin, 'general');
  await admin.mutate('sendMessage', { channelId, text: 'saved' });
  const { token } = await admin.mutate('createSystem', { name: 'Orchard' }, 'token');
  const { upload } = await admin.mutate('uploadImage', UPLOAD, 'upload { id }');
  const everything = `{
    server { homeGuild { id channels { name messages { nodes { id text createdAt } } } } }
    upload(id: "${upload.id}") { base64 }
    viewer { user { id } system { name } }
  }`;
  const saved = await admin.data(everything);
  const after = await admin.cursor();

  const backup = await tutti(['backup', 'tutti.backup'], folder);

  expect(backup).toMatchObject({ code: 0, stderr: expect.stringContaining('Message: 1 row') });
  await admin.mutate('sendMessage', { channelId, text: 'too late' });

  const outside = { DATABASE_URL: target.databaseUrl };
  const replaced = await target.admin.subscribe(MESSAGES, { channelId: await target.channel() });
  await target.admin.data(everything);
  const refused = await tutti(['restore', 'tutti.backup'], folder, outside);
  expect(refused).toMatchObject({ code: 1, stderr: expect.stringContaining('--force') });

  const restore = await tutti(['restore', 'tutti.backup', '--force'], folder, outside);

  expect(restore).toMatchObject({ code: 0, stderr: expect.stringContaining('Message: 1 row') });
  const moved = target.anonymous.with(admin.authorization);
  expect(await moved.data(everything)).toEqual(saved);
  expect((await moved.with(token).http('GET', '/v1/s')).json).toMatchObject({ name: 'Orchard' });
  expect(await target.admin.refused('logout')).toMatchObject({ code: 'UNAUTHENTICATED' });
  const expired = [{ extensions: { code: 'CURSOR_EXPIRED' } }];
  expect(await replaced.ended).toMatchObject(expired);
  expect(await (await moved.subscribe(MESSAGES, { channelId, after })).ended).toMatchObject(
    expired,
  );
  const events = await moved.subscribe(MESSAGES, { channelId });
  await moved.mutate('sendMessage', { channelId, text: 'moved' });
  expect(await events.next()).toMatchObject({ message: { text: 'moved' } });
}, 90_000);
