import type { Reply, Route } from '../api.js';
import { operation, type Caller } from '../bridge.js';
import { route } from './requests.js';
import { wholeSeconds } from './times.js';

/** Where Go and Node name a platform or an architecture differently. */
const GO_NAMES: Readonly<Record<string, string>> = {
  win32: 'windows',
  sunos: 'solaris',
  x64: 'amd64',
  ia32: '386',
};

const runtimeQuery = operation<{
  server: {
    version: string;
    bot: { user: { id: string } };
    runtime: {
      builtAt: string;
      nodeVersion: string;
      uptimeSeconds: number;
      platform: string;
      architecture: string;
      cpus: number;
      heapBytes: number;
      guildCount: number;
    };
  };
}>(`{
  server {
    version
    bot { user { id } }
    runtime { builtAt nodeVersion uptimeSeconds platform architecture cpus heapBytes guildCount }
  }
}`);

/** What Tutti does not have or know is "" or 0. */
async function sysinfo(caller: Caller): Promise<Reply> {
  const { version, bot, runtime } = (await caller.run(runtimeQuery)).server;
  return {
    json: {
      version,
      commit_hash: '',
      build_date: wholeSeconds(runtime.builtAt),
      go_version: runtime.nodeVersion,
      uptime: runtime.uptimeSeconds,
      uptime_str: String(runtime.uptimeSeconds),
      os: GO_NAMES[runtime.platform] ?? runtime.platform,
      arch: GO_NAMES[runtime.architecture] ?? runtime.architecture,
      cpus: runtime.cpus,
      go_routines: 0,
      stack_use: 0,
      stack_use_str: '0',
      heap_use: runtime.heapBytes,
      heap_use_str: String(runtime.heapBytes),
      bot_user_id: bot.user.id,
      bot_invite: '',
      guilds: runtime.guildCount,
    },
  };
}

/** shinpuru serves GET and documents POST. */
export const sysinfoRoutes: Route[] = [
  route('GET', '/sysinfo', sysinfo),
  route('POST', '/sysinfo', sysinfo),
];
