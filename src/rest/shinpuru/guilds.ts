import type { Route } from '../api.js';
import { operation } from '../bridge.js';
import {
  GUILD_FIELDS,
  guildShape,
  reducedGuildShape,
  SUMMARY_FIELDS,
  type Guild,
  type GuildSummary,
} from './guild-shapes.js';
import {
  HIERARCHY_FIELDS,
  MEMBER_FIELDS,
  memberShape,
  type Hierarchy,
  type Member,
} from './member-shapes.js';
import { listReply, orNotFound } from './replies.js';
import { countParameter, GUILD, MEMBER, route } from './requests.js';

const guildsQuery = operation<{
  viewer: { guilds: (GuildSummary & { owner: { id: string } })[] };
}>(`{ viewer { guilds { ${SUMMARY_FIELDS} owner { id } } } }`);

const guildQuery = operation<{ guild: Guild | null }>(
  `query ($guildId: ID!) { guild(id: $guildId) { ${GUILD_FIELDS} } }`,
);

const membersQuery = operation<{
  guild: (Hierarchy & { members: { nodes: Member[] } | null }) | null;
}>(`query ($guildId: ID!, $first: Int!, $after: String) {
  guild(id: $guildId) {
    ${HIERARCHY_FIELDS} members(first: $first, after: $after) { nodes { ${MEMBER_FIELDS} } }
  }
}`);

const memberQuery = operation<{ guild: (Hierarchy & { member: Member | null }) | null }>(
  `query ($guildId: ID!, $userId: ID!) {
    guild(id: $guildId) { ${HIERARCHY_FIELDS} member(userId: $userId) { ${MEMBER_FIELDS} } }
  }`,
);

export const guildRoutes: Route[] = [
  route('GET', '/guilds', async (caller) => {
    const { viewer } = await caller.run(guildsQuery);
    return listReply(viewer.guilds.map((guild) => reducedGuildShape(guild, guild.owner.id)));
  }),

  route('GET', GUILD, async (caller, { params }) => {
    const guild = orNotFound((await caller.run(guildQuery, params)).guild);
    return { json: guildShape(guild, orNotFound(guild.viewerMember)) };
  }),

  route('GET', `${GUILD}/members`, async (caller, request) => {
    const first = countParameter(request, 'limit', { fallback: 100, max: 1000 });
    const after = request.query.get('after');
    const variables = { ...request.params, first, after: after === '' ? null : after };
    const guild = orNotFound((await caller.run(membersQuery, variables)).guild);
    return listReply(orNotFound(guild.members).nodes.map((member) => memberShape(member, guild)));
  }),

  route('GET', MEMBER, async (caller, { params }) => {
    const guild = orNotFound((await caller.run(memberQuery, params)).guild);
    return { json: memberShape(orNotFound(guild.member), guild) };
  }),
];
