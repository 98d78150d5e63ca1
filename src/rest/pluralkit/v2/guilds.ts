// How a system and its members proxy in one guild.
import { invalidField, Refusal } from '../../../graph/errors.js';
import type { RestRequest, Route } from '../../api.js';
import { operation, type Caller, type FixedOperation } from '../../bridge.js';
import { badQuery, ownSystemId } from '../requests.js';
import { failure, orFail } from './errors.js';
import { AUTOPROXY_FIELDS, MEMBER_GUILD_FIELDS, readPatch, SYSTEM_GUILD_FIELDS } from './inputs.js';
import { visitOwnEntry, visitOwnSystem } from './references.js';

const SYSTEM_SETTINGS = `proxying_enabled: proxyingEnabled tag tag_enabled: tagEnabled
  avatar_url: avatarUrl display_name: displayName name_format: nameFormat`;
const MEMBER_SETTINGS = 'display_name: displayName avatar_url: avatarUrl keep_proxy: keepProxy';
const AUTOPROXY = 'mode member { id } lastLatchAt';

interface Autoproxy {
  mode: string;
  member: { id: string } | null;
  lastLatchAt: string | null;
}

interface Operations<Value> {
  read: FixedOperation<{ holder: { value: Value | null } | null }>;
  update: FixedOperation<{ saved: { value: Value } }>;
}

/** For a field that takes a guild's id, and its mutation, whose payload has the same field. */
function operationsFor<Value>(
  [holder, field]: [string, string],
  noun: string,
  selection: string,
): Operations<Value> {
  return {
    read: operation(`query ($id: ID!, $guildId: ID!) {
      holder: ${holder}(id: $id) { value: ${field}(guildId: $guildId) { ${selection} } }
    }`),
    update: operation(`mutation ($input: Update${noun}Input!) {
      saved: update${noun}(input: $input) { value: ${field} { ${selection} } }
    }`),
  };
}

const ofSystem = operationsFor<object>(
  ['system', 'guildSettings'],
  'SystemGuildSettings',
  SYSTEM_SETTINGS,
);
const ofMember = operationsFor<object>(
  ['member', 'guildSettings'],
  'MemberGuildSettings',
  MEMBER_SETTINGS,
);
const autoproxy = operationsFor<Autoproxy>(['system', 'autoproxy'], 'Autoproxy', AUTOPROXY);

async function systemSettings(request: RestRequest): Promise<{ caller: Caller; json: object }> {
  const caller = await visitOwnSystem(request);
  const variables = { id: ownSystemId(caller), guildId: request.params.guild };
  const { holder } = await caller.run(ofSystem.read, variables);
  return { caller, json: orFail(holder?.value ?? null, 'noSystemGuild') };
}

async function memberSettings(request: RestRequest): Promise<{ caller: Caller; json: object }> {
  const { caller, entry } = await visitOwnEntry(request, 'Member');
  const { holder } = await caller.run(ofMember.read, {
    id: entry.id,
    guildId: request.params.guild,
  });
  return { caller, json: orFail(holder?.value ?? null, 'noMemberGuild') };
}

function autoproxyGuildOf({ query }: RestRequest): string {
  const guildId = query.get('guild_id');
  if (!guildId || query.has('channel_id')) {
    throw failure('notImplemented', 'Autoproxy needs guild_id, and takes no channel_id.');
  }
  if (!/^\d{1,20}$/.test(guildId)) throw badQuery('guild_id', 'must be a snowflake');
  return guildId;
}

function autoproxyJson({ mode, member, lastLatchAt }: Autoproxy): object {
  return {
    autoproxy_mode: mode.toLowerCase(),
    autoproxy_member: member?.id ?? null,
    last_latch_timestamp: lastLatchAt,
  };
}

/** Whether the member fits the mode depends on what is stored, so only the graph can tell. */
function asAutoproxyFault(error: unknown): unknown {
  if (!(error instanceof Refusal) || error.details.field?.at(-1) !== 'memberId') return error;
  if (error.code === 'FORBIDDEN') return failure('foreignListedMember');
  const rule = error.details.problems?.[0]?.message ?? 'is not a known member';
  return invalidField(['autoproxy_member'], rule);
}

export const guildRoutes: Route[] = [
  {
    method: 'GET',
    path: '/systems/:system/guilds/:guild',
    handle: async (request) => ({ json: (await systemSettings(request)).json }),
  },
  {
    method: 'PATCH',
    path: '/systems/:system/guilds/:guild',
    async handle(request) {
      const { caller } = await systemSettings(request);
      const patch = await readPatch(request, SYSTEM_GUILD_FIELDS);
      const input = { ...patch, guildId: request.params.guild };
      return { json: (await caller.run(ofSystem.update, { input })).saved.value };
    },
  },
  {
    method: 'GET',
    path: '/members/:id/guilds/:guild',
    handle: async (request) => ({ json: (await memberSettings(request)).json }),
  },
  {
    method: 'PATCH',
    path: '/members/:id/guilds/:guild',
    async handle(request) {
      const { caller } = await memberSettings(request);
      const { id: memberId, guild: guildId } = request.params;
      const input = { ...(await readPatch(request, MEMBER_GUILD_FIELDS)), memberId, guildId };
      return { json: (await caller.run(ofMember.update, { input })).saved.value };
    },
  },
  {
    method: 'GET',
    path: '/systems/:system/autoproxy',
    async handle(request) {
      const caller = await visitOwnSystem(request);
      const variables = { id: ownSystemId(caller), guildId: autoproxyGuildOf(request) };
      const { holder } = await caller.run(autoproxy.read, variables);
      return { json: autoproxyJson(orFail(holder?.value ?? null, 'noSystem')) };
    },
  },
  {
    method: 'PATCH',
    path: '/systems/:system/autoproxy',
    async handle(request) {
      const caller = await visitOwnSystem(request);
      const guildId = autoproxyGuildOf(request);
      const input = { ...(await readPatch(request, AUTOPROXY_FIELDS)), guildId };
      try {
        return { json: autoproxyJson((await caller.run(autoproxy.update, { input })).saved.value) };
      } catch (error) {
        throw asAutoproxyFault(error);
      }
    },
  },
];
