import { describe, expect, test } from 'vitest';
import { follow } from '../guilds/guild.js';
import { startTestServer, useServer } from '../support/server.js';
import { PNG } from './chat.js';

const server = useServer();
const image = { fileName: 'dot.png', contentType: 'image/png', base64: PNG };
const encode = (text: string) => Buffer.from(text, 'latin1').toString('base64');

test('emotes are managed by admins, listed in pages and announced', async () => {
  const { admin, anonymous } = server;
  const events = await follow(
    anonymous,
    'viewerEvents',
    '... on EmoteCreated { emote { shortcode } } ... on EmoteDeleted { shortcode }',
  );
  const emote = (shortcode: string) => ({ shortcode, imageUrl: '/e.png' });
  const list = async (args: string) =>
    (await anonymous.data(`{ emotes(${args}) { nodes { shortcode } } }`)).emotes.nodes;
  for (const shortcode of ['b', 'a', 'C']) {
    await admin.mutate('createEmote', emote(shortcode));
    expect((await events.next()).emote).toEqual({ shortcode });
  }
  expect(await list('first: 2')).toEqual([{ shortcode: 'C' }, { shortcode: 'a' }]);
  expect(await list('after: "a"')).toEqual([{ shortcode: 'b' }]);
  expect((await admin.refused('createEmote', emote('a'))).reason).toBe('NAME_TAKEN');
  expect((await admin.refused('createEmote', emote('a b'))).reason).toBe('INVALID_NAME');

  await admin.mutate('deleteEmote', { shortcode: 'a' });
  expect(await events.next()).toEqual({ __typename: 'EmoteDeleted', shortcode: 'a' });
  expect(await anonymous.data('{ emote(shortcode: "a") { imageUrl } }')).toEqual({ emote: null });
  expect((await admin.refused('deleteEmote', { shortcode: 'a' })).code).toBe('NOT_FOUND');
  const user = await server.user();
  expect((await user.refused('createEmote', emote('d'))).reason).toBe('MUST_BE_ADMIN');
  expect((await user.refused('deleteEmote', { shortcode: 'b' })).reason).toBe('MUST_BE_ADMIN');
});

describe('an upload', () => {
  test.each([
    ['../../my pic.html', 'image/png', PNG, 'my_pic.png'],
    ['', 'image/gif', encode('GIF89a\x01\x00\x01\x00\x00\x00\x00;'), 'image.gif'],
    ['a.b.jpg', 'image/jpeg', encode('\xff\xd8\xff\xe0\x00\x10JFIF\x00'), 'a_b.jpeg'],
  ])('named %j as %s is readable by anyone', async (fileName, contentType, base64, stored) => {
    const input = { fileName, contentType, base64 };
    const { upload } = await server.admin.mutate('uploadImage', input, 'upload { id path }');
    expect(upload.path).toBe(`/uploads/${upload.id}/${stored}`);
    const read = await server.anonymous.data(
      `{ upload(id: "${upload.id}") { contentType base64 } }`,
    );
    expect(read.upload).toEqual({ contentType, base64 });
  });

  test.each([
    ['a page that claims to be a PNG', { base64: encode('<html><script>1</script></html>') }],
    ['a PNG that claims to be a GIF', { contentType: 'image/gif' }],
    ['an SVG', { contentType: 'image/svg+xml', base64: encode('<svg></svg>') }],
    ['no bytes', { base64: '' }],
  ])('of %s is refused', async (_, input) => {
    const { reason } = await server.admin.refused('uploadImage', { ...image, ...input });
    expect(reason).toBe('NOT_AN_IMAGE');
  });

  test('needs an account, base64 and at most 10,000,000 bytes', async () => {
    const { admin, anonymous } = server;
    const large = Buffer.concat([Buffer.from(PNG, 'base64')], 10_000_001).toString('base64');
    expect((await anonymous.refused('uploadImage', image)).code).toBe('UNAUTHENTICATED');
    const garbled = await admin.refused('uploadImage', { ...image, base64: `${PNG}!` });
    expect(garbled.field).toEqual(['input', 'base64']);
    const tooLarge = await admin.refused('uploadImage', { ...image, base64: large });
    expect(tooLarge.limit).toBe('uploadBytes');
  });

  test('is refused where the operator has turned uploads off', async ({ onTestFinished }) => {
    const node = await startTestServer({ databaseUrl: server.databaseUrl, uploadsEnabled: false });
    onTestFinished(() => node.close());
    expect((await node.admin.refused('uploadImage', image)).reason).toBe('UPLOADS_DISABLED');
  });
});
