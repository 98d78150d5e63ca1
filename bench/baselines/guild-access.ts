import type { Role } from '../../src/db/generated/client.js';
import { Refusal, type Account } from './credentials.js';
import { installation, prisma } from './database.js';

const ADMINISTRATOR = 1 << 3;
export const VIEW_CHANNEL = 1 << 10;
export const SEND_MESSAGES = 1 << 11;
export const READ_MESSAGE_HISTORY = 1 << 16;

type HeldRole = Pick<Role, 'id' | 'permissions' | 'rules'>;

/** Lowest first. Someone outside the guild holds @everyone alone. */
async function rolesIn(
  guildId: string,
  account: Account | null,
): Promise<{ isMember: boolean; roles: HeldRole[] }> {
  const [roles, membership] = await Promise.all([
    prisma.role.findMany({
      where: { guildId },
      orderBy: { position: 'asc' },
      select: { id: true, permissions: true, rules: true },
    }),
    account &&
      prisma.guildMember.findUnique({
        where: { guildId_userId: { guildId, userId: account.id } },
        select: { roleIds: true },
      }),
  ]);
  return {
    isMember: membership !== null,
    roles: roles.filter(({ id }) => id === guildId || membership?.roleIds.includes(id)),
  };
}

/** Refuses unless the caller has these permissions in this channel of the home guild. */
export async function checkChannel(
  id: string,
  account: Account | null,
  needed: number,
): Promise<void> {
  const guildId = installation.homeGuildId;
  const [channel, { isMember, roles }] = await Promise.all([
    prisma.channel.findUnique({ where: { id }, select: { guildId: true, overwrites: true } }),
    rolesIn(guildId, account),
  ]);
  if (channel?.guildId !== guildId) throw new Refusal(404);
  let granted = roles.reduce((bits, role) => bits | role.permissions, 0);
  if (account?.isAdmin || granted & ADMINISTRATOR) return;

  const roleIds = roles.map((role) => role.id).filter((roleId) => roleId !== guildId);
  for (const targets of [[guildId], roleIds, [account?.id]]) {
    const overwrites = channel.overwrites.filter(({ targetId }) => targets.includes(targetId));
    for (const { deny } of overwrites) granted &= ~deny;
    for (const { allow } of overwrites) granted |= allow;
  }
  if (!isMember) granted &= ~SEND_MESSAGES;
  if (!(granted & VIEW_CHANNEL)) throw new Refusal(404);
  if ((granted & needed) !== needed) throw new Refusal(403);
}

/** The rules that can decide about reports, the most specific first. */
const REPORT_DOMAINS = [
  'sp.guild.mod.report',
  'sp.guild.mod.report.*',
  'sp.guild.mod.*',
  'sp.guild.*',
];

/** Whether the caller may make and read reports. Refuses anyone who is not a member. */
export async function isModerator(guildId: string, account: Account): Promise<boolean> {
  const [guild, { isMember, roles }] = await Promise.all([
    prisma.guild.findUnique({ where: { id: guildId }, select: { ownerId: true } }),
    rolesIn(guildId, account),
  ]);
  if (!isMember) throw new Refusal(404);
  if (guild?.ownerId === account.id || account.isAdmin) return true;
  const rules = roles.flatMap((role) => role.rules);
  for (const domain of REPORT_DOMAINS) {
    const rule = rules.findLast((each) => each.slice(1) === domain);
    if (rule) return rule.startsWith('+');
  }
  return roles.some((role) => role.permissions & ADMINISTRATOR);
}
