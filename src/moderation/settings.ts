import { z } from 'zod';
import type { ModerationSettings, Role } from '../db/models.js';
import type { Rows } from '../events/rows.js';
import type { Transaction } from '../events/writer.js';
import type { Context } from '../graph/context.js';
import { invalidField } from '../graph/errors.js';
import { checkLimit } from '../graph/limit-errors.js';
import { optionalText, validate } from '../graph/validation.js';
import { holdsMessages } from '../guilds/channels.js';
import { gainFrom } from '../guilds/gains.js';
import type { GuildAccess } from '../guilds/guild-access.js';
import { channelsById, rolesById, type GuildRow } from '../guilds/loaders.js';
import { isPresent, keysOf, sameItems, unique } from '../lib/collections.js';
import { after, type MaybePromise } from '../lib/maybe-promise.js';
import { gainCheck, moderate, requireRules } from './access.js';
import { settingsOfGuild } from './loaders.js';
import { applyRule, isRule } from './rules.js';

const DOMAINS = {
  prefix: 'sp.guild.config.prefix',
  autoroleId: 'sp.guild.config.autorole',
  modlogChannelId: 'sp.guild.config.modlog',
  voiceLogChannelId: 'sp.guild.config.voicelog',
  joinChannelId: 'sp.guild.config.joinmsg',
  joinText: 'sp.guild.config.joinmsg',
  leaveChannelId: 'sp.guild.config.leavemsg',
  leaveText: 'sp.guild.config.leavemsg',
  reportsVisibleToAll: 'sp.guild.config.modlog',
  backupsEnabled: 'sp.guild.admin.backup',
} as const;

const CHANNEL_SETTINGS = [
  'modlogChannelId',
  'voiceLogChannelId',
  'joinChannelId',
  'leaveChannelId',
] as const;

const id = z.string().nullish();
const settingsRule = z.object({
  prefix: optionalText(100),
  autoroleId: id,
  modlogChannelId: id,
  voiceLogChannelId: id,
  joinChannelId: id,
  joinText: optionalText(2000),
  leaveChannelId: id,
  leaveText: optionalText(2000),
  reportsVisibleToAll: z.boolean().optional(),
  backupsEnabled: z.boolean().optional(),
});

const UNSET = {
  prefix: null,
  autoroleId: null,
  modlogChannelId: null,
  voiceLogChannelId: null,
  joinChannelId: null,
  joinText: null,
  leaveChannelId: null,
  leaveText: null,
  reportsVisibleToAll: false,
  backupsEnabledAt: null,
};

export function loadSettings(rows: Rows, guild: GuildRow): MaybePromise<ModerationSettings> {
  return after(
    rows.get(settingsOfGuild, guild.id),
    (stored) => stored ?? { ...UNSET, guildId: guild.id },
  );
}

function checkReferences(
  context: Context,
  access: GuildAccess,
  patch: z.output<typeof settingsRule>,
): void {
  const { guild } = access;
  for (const name of CHANNEL_SETTINGS) {
    const channelId = patch[name];
    if (!isPresent(channelId)) continue;
    const channel = channelsById(guild).get(channelId);
    if (!channel || !holdsMessages(channel) || !access.canView(channel)) {
      throw invalidField(['input', name], 'must be a text or news channel of this guild');
    }
  }
  if (!isPresent(patch.autoroleId)) return;
  const role = rolesById(guild).get(patch.autoroleId);
  if (!role || role.id === guild.id)
    throw invalidField(['input', 'autoroleId'], 'must be a role of this guild, not @everyone');
  access.requireAbove(role.position, 'The autorole');
  if ((role.permissions & ~access.permissions) !== 0) {
    throw invalidField(['input', 'autoroleId'], 'must not have a permission that you lack');
  }
  gainCheck(context)(access, gainFrom(guild, role.id));
}

export function updateSettings(context: Context, input: { guildId: string }): Promise<string> {
  const { guildId } = input;
  const domains = keysOf(DOMAINS)
    .filter((name) => (input as Record<string, unknown>)[name] !== undefined)
    .map((name) => DOMAINS[name]);
  return moderate(context, guildId, domains, async ({ tx, access }) => {
    const { backupsEnabled, ...patch } = validate(settingsRule, input);
    checkReferences(context, access, patch);
    const data: Partial<ModerationSettings> = patch;
    if (backupsEnabled !== undefined) {
      const { backupsEnabledAt } = await loadSettings(context.rows, access.guild);
      data.backupsEnabledAt = backupsEnabled ? (backupsEnabledAt ?? tx.now) : null;
    }
    await tx.prisma.moderationSettings.upsert({
      where: { guildId },
      create: { ...data, guildId },
      update: data,
    });
    tx.emit({ type: 'ModerationSettingsUpdated', guildId });
    return guildId;
  });
}

async function saveRules(tx: Transaction, role: Role, rules: string[]): Promise<void> {
  if (sameItems(rules, role.rules)) return;
  checkLimit('rulesPerRole', rules.length);
  await tx.prisma.role.update({ where: { id: role.id }, data: { rules } });
  tx.emit({ type: 'RoleUpdated', guildId: role.guildId, roleId: role.id });
}

export function applyRoleRule(
  context: Context,
  input: { guildId: string; rule: string; roleIds: string[] },
): Promise<string> {
  return moderate(context, input.guildId, ['sp.guild.config.perms'], async ({ tx, access }) => {
    const rule = input.rule.toLowerCase();
    if (!isRule(rule))
      throw invalidField(
        ['input', 'rule'],
        'must be "+" or "-" and a domain under sp.guild, sp.etc or sp.chat',
      );
    const roles = unique(input.roleIds).map((roleId) => rolesById(access.guild).get(roleId));
    if (roles.length === 0 || !roles.every(isPresent)) {
      throw invalidField(['input', 'roleIds'], 'must be one or more roles of this guild');
    }
    requireRules(context, access, [rule]);
    for (const role of roles) await saveRules(tx, role, applyRule(role.rules, rule));
    return input.guildId;
  });
}
