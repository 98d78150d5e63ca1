import { expect, test } from 'vitest';
import {
  allows,
  applyRule,
  DEFAULT_ADMIN_RULES,
  DEFAULT_MEMBER_RULES,
  effectiveRules,
  isRule,
  LISTED_DOMAINS,
} from '../../src/moderation/rules.js';

const DEFAULTS = { adminRules: DEFAULT_ADMIN_RULES, memberRules: DEFAULT_MEMBER_RULES };

/** In `rules`, "<" parts a lower role from a higher. The first role is @everyone. */
function subject(who: string, rules = '') {
  return {
    roleRules: rules.split('<').map((role) => role.split(' ').filter(Boolean)),
    isAdmin: who === 'admin',
    isGuildOwner: who.includes('owner'),
    isServerAdmin: who.includes('server admin'),
  };
}

test.each([
  ['user', '', 'sp.chat.say', true],
  ['user', '', 'sp.guild.mod.kick', false],
  ['user', '< +sp.guild.mod.* -sp.guild.mod.ban', 'sp.guild.mod.kick', true],
  ['user', '< +sp.guild.mod.* -sp.guild.mod.ban', 'sp.guild.mod.ban', false],
  ['user', '< -sp.guild.config.* +sp.guild.config.autorole', 'sp.guild.config.autorole', true],
  ['user', '< +sp.guild.* -sp.guild.mod.*', 'sp.guild.mod.kick', false],
  ['user', '< +sp.guild.mod', 'sp.guild.mod.kick', false],
  ['user', '< +sp.guild.mod.kick.*', 'sp.guild.mod.kick', true],
  ['user', '< +sp.guild.mod.ban < -sp.guild.mod.ban', 'sp.guild.mod.ban', false],
  ['user', '< -sp.guild.mod.ban < +sp.guild.mod.ban', 'sp.guild.mod.ban', true],
  ['user', '< -sp.guild.mod.ban < +sp.guild.mod.*', 'sp.guild.mod.ban', false],
  ['user', '< +sp.guild.mod.ban < -sp.guild.mod.*', 'sp.guild.mod.ban', true],
  ['user', '< -sp.chat.*', 'sp.chat.say', false],
  ['admin', '< -sp.chat.*', 'sp.chat.say', true],
  ['admin', '', 'sp.guild.admin.backup', true],
  ['admin', '< -sp.guild.mod.ban', 'sp.guild.mod.ban', false],
  ['admin', '< -sp.guild.*', 'sp.guild.mod.kick', false],
  ['owner', '', 'sp.game', false],
  ['server admin', '', 'sp.game', true],
  ['owner', '< -sp.guild.config.perms', 'sp.guild.config.perms', true],
  ['user', '+sp.guild.mod.report', 'sp.guild.mod.report', true],
  ['user', '< +sp.chat.tag.*', 'sp.chat.tag.create', false],
  ['user', '< +sp.chat.tag.create', 'sp.chat.tag.create', true],
  ['server admin and owner', '< +sp.guild.config.*', 'sp.game', true],
])('%s with "%s" asking for %s: %s', (who, rules, domain, expected) => {
  expect(allows(subject(who, rules), DEFAULTS, domain)).toBe(expected);
});

test.each([
  ['user', '< -sp.chat.*', '+sp.etc.*'],
  ['user', '+sp.guild.a +sp.guild.b < -sp.guild.a', '-sp.guild.a +sp.guild.b +sp.etc.* +sp.chat.*'],
  [
    'server admin and owner',
    '< +sp.guild.config.*',
    '+sp.guild.config.* +sp.* +sp.guild.* +sp.etc.* +sp.chat.*',
  ],
])('%s with "%s" has the rules %s', (who, rules, expected) => {
  expect(effectiveRules(subject(who, rules), DEFAULTS).join(' ')).toBe(expected);
});

test.each([
  ['user', 15],
  ['admin', 32],
  ['server admin', 33],
])('%s is allowed %i listed domains', (who, count) => {
  const allowed = LISTED_DOMAINS.filter((domain) => allows(subject(who), DEFAULTS, domain));
  expect(allowed).toHaveLength(count);
});

test('a new rule is appended, a repeat changes nothing, and the opposite cancels', () => {
  const rules = ['+sp.chat.a', '-sp.chat.b'];
  expect(applyRule(rules, '+sp.chat.c')).toEqual([...rules, '+sp.chat.c']);
  expect(applyRule(rules, '+sp.chat.a')).toEqual(rules);
  expect(applyRule(rules, '+sp.chat.b')).toEqual(['+sp.chat.a']);
});

test('a rule is a sign and a domain under one of three roots', () => {
  const good = ['+sp.guild.*', '-sp.etc.a_1', '+sp.chat.a.b.*'];
  const bad = ['', 'sp.chat.a', '+sp.*', '+sp.game', '+sp.guild', '+sp.guilds.a', '+sp.chat.*.a'];
  expect([...good, ...bad, '+sp.chat.a,+sp.*', '+sp.chat.a\n'].filter(isRule)).toEqual(good);
});
