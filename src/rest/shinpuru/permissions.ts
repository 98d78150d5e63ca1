import { z } from 'zod';
import type { Route } from '../api.js';
import { operation, type FixedOperation } from '../bridge.js';
import { listReply, OK, orNotFound } from './replies.js';
import { GUILD, MEMBER, orZero, readFields, requireMember, route, textField } from './requests.js';

export interface RoleRules {
  id: string;
  rules: string[];
}

/** Roles without rules are left out. */
export function rulesByRole(roles: readonly RoleRules[]): Record<string, string[]> {
  return Object.fromEntries(
    roles.filter(({ rules }) => rules.length > 0).map(({ id, rules }) => [id, rules]),
  );
}

const roleRulesQuery = operation<{ guild: { roles: RoleRules[] | null } | null }>(
  'query ($guildId: ID!) { guild(id: $guildId) { roles { id rules } } }',
);

function memberListQuery(
  field: string,
): FixedOperation<{ guild: { member: { list: string[] } | null } | null }> {
  return operation(`query ($guildId: ID!, $userId: ID!) {
    guild(id: $guildId) { member(userId: $userId) { list: ${field} } }
  }`);
}

const memberRulesQuery = memberListQuery('rules');
const allowedDomainsQuery = memberListQuery('allowedDomains');

const applyRule = operation(`mutation ($input: ApplyModerationRuleInput!) {
  applyModerationRule(input: $input) { __typename }
}`);

const NOT_IDS = 'must be a list of strings';
const idsField = orZero(z.array(z.string(NOT_IDS), NOT_IDS), []);
/** shinpuru's documentation says `roles`, and its web client sends `role_ids`. */
const RULE_FIELDS = { perm: textField, roles: idsField, role_ids: idsField };

export const permissionRoutes: Route[] = [
  route('GET', `${GUILD}/permissions`, async (caller, { params }) => {
    const { guild } = await caller.run(roleRulesQuery, params);
    return { json: rulesByRole(orNotFound(guild?.roles)) };
  }),

  route('POST', `${GUILD}/permissions`, async (caller, request) => {
    await requireMember(caller, request, 'sp.guild.config.perms');
    const body = await readFields(request, RULE_FIELDS);
    const roleIds = [...body.roles, ...body.role_ids];
    await caller.run(applyRule, { input: { ...request.params, rule: body.perm, roleIds } });
    return OK;
  }),

  route('GET', `${MEMBER}/permissions`, async (caller, { params }) => {
    const { guild } = await caller.run(memberRulesQuery, params);
    return { json: { permissions: orNotFound(guild?.member).list } };
  }),

  route('GET', `${MEMBER}/permissions/allowed`, async (caller, { params }) => {
    const { guild } = await caller.run(allowedDomainsQuery, params);
    return listReply(orNotFound(guild?.member).list);
  }),
];
