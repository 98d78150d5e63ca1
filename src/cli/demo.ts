import { randomBytes } from 'node:crypto';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Command } from 'commander';
import { parseSettings } from '../server/settings.js';
import type { DemoCommunity } from './demo-community.js';
import { readAddress } from './read-settings.js';
import { printUrls, untilSignal } from './serve.js';

function printTour(url: string, password: string, community: DemoCommunity): void {
  const { accounts, apiToken, systemToken, guildId, channelId } = community;
  const list = accounts.map(({ username, about }) => `  ${username.padEnd(10)}${about}`);
  console.log(`
Accounts, all with the password ${password}
${list.join('\n')}

A system's fronters, through PluralKit's API with orchard's system token:
  curl -H 'Authorization: ${systemToken}' ${url}/v2/systems/@me/fronters

The chat, through Decent's API:
  curl ${url}/api/channels/${channelId}/messages

The reports, through shinpuru's API with lantern's API token:
  curl -H 'Authorization: Bearer ${apiToken}' ${url}/api/guilds/${guildId}/reports

All of it, through GraphQL:
  curl -H 'Content-Type: application/json' -d '{"query": "{ users { nodes { username system { name fronters { name } } } } }"}' ${url}/graphql

Press Ctrl-C to stop. Nothing is kept.`);
}

async function runIn(dataDir: string, signalled: Promise<void>): Promise<void> {
  const password = randomBytes(8).toString('hex');
  // Only the address is taken over, so that the demo cannot reach real data.
  const { PORT, HOST } = readAddress();
  const settings = parseSettings({
    PORT: PORT?.length ? PORT : '0',
    HOST,
    DATA_DIR: dataDir,
    TUTTI_ADMIN_PASSWORD: password,
    TUTTI_BCRYPT_COST: '6',
    TUTTI_LOG_LEVEL: 'warn',
  });
  // Loaded late, so that --help and a bad setting answer at once.
  const { startNode } = await import('../server/node.js');
  const { seedCommunity } = await import('./demo-community.js');
  const node = await startNode(settings);
  try {
    const community = await seedCommunity(node.runtime.graph, settings.adminUsername, password);
    printUrls(node);
    printTour(node.url, password, community);
    await signalled;
  } finally {
    await node.close();
  }
}

async function demo(): Promise<void> {
  const signalled = untilSignal();
  const dataDir = await mkdtemp(join(tmpdir(), 'tutti-demo-'));
  try {
    await runIn(dataDir, signalled);
  } finally {
    await rm(dataDir, { recursive: true, force: true });
  }
}

export function addDemoCommand(program: Command): void {
  program
    .command('demo')
    .description('run a throwaway community with sample data, on a free port unless PORT is set')
    .action(demo);
}
