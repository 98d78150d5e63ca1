import { expect, onTestFinished, test } from 'vitest';
import { useServer } from '../support/server.js';
import { chromiumPath, launchChromium } from './chromium.js';

const server = useServer();

test('GraphiQL loads with no outside request, runs a query and receives an event', async (context) => {
  context.skip(!chromiumPath, 'Chromium is not on PATH.');
  await server.admin.mutate('createSystem', {});
  const browser = await launchChromium();
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  page.setDefaultTimeout(60_000);
  const requested: string[] = [];
  const complaints: string[] = [];
  page.context().on('request', (request) => requested.push(request.url()));
  page.on('websocket', (socket) => requested.push(socket.url()));
  page.on('pageerror', (error) => complaints.push(error.message));
  // A request that the page's content policy stops shows up only here.
  page.on('console', (message) => message.type() === 'error' && complaints.push(message.text()));
  async function run(operation: string) {
    await page.locator('.graphiql-execute-button').click();
    await page.getByRole('menuitem', { name: operation }).click();
  }
  const resultShows = (text: string) => page.locator('.result-window', { hasText: text }).waitFor();

  await page.goto(server.url);
  await page.locator('.graphiql-execute-button[aria-haspopup]').waitFor();
  await run('Hello');
  await resultShows(server.homeGuildId);
  await page.getByRole('button', { name: 'Headers' }).click();
  await page.locator('.graphiql-editor-tool .monaco-editor:visible').click();
  await page.keyboard.insertText(JSON.stringify({ Authorization: server.admin.authorization }));
  await run('Watch');
  // The window shows only the latest event, and subscribing brings the admin online.
  await resultShows('PresenceUpdated');
  // Only its owner sees this member, so the subscription has the header's credential.
  await server.admin.mutate('createMember', { name: 'Hidden', privacy: { visibility: 'PRIVATE' } });
  await resultShows('Hidden');

  const hosts = requested
    .filter((url) => !/^(data|blob):/.test(url))
    .map((url) => new URL(url).host);
  expect(new Set(hosts)).toEqual(new Set([new URL(server.url).host]));
  expect(page.url()).toBe(`${server.url}/graphql`);
  expect(complaints).toEqual([]);
}, 180_000);
