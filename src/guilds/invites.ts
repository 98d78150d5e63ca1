import { randomBytes } from 'node:crypto';
import { z } from 'zod';
import type { Invite } from '../db/models.js';
import type { Rows } from '../events/rows.js';
import type { Transaction } from '../events/writer.js';
import type { Context } from '../graph/context.js';
import { found } from '../graph/errors.js';
import { checkLimit } from '../graph/limit-errors.js';
import { validate, wholeNumber } from '../graph/validation.js';
import { writeGuild } from './access.js';
import { inviteByCode, invitesOfGuild } from './loaders.js';

export const MAX_DURATION_SECONDS = 10 * 365 * 86_400;

const inviteRule = z.object({
  maxUses: wholeNumber(1, 1_000_000).nullish(),
  durationSeconds: wholeNumber(1, MAX_DURATION_SECONDS).nullish(),
});

export function isLive({ expiresAt, maxUses, uses }: Invite): boolean {
  return (
    (expiresAt === null || expiresAt.getTime() > Date.now()) && (maxUses === null || uses < maxUses)
  );
}

export async function loadLiveInvite(rows: Rows, code: string): Promise<Invite | null> {
  const invite = await rows.get(inviteByCode, code);
  return invite && isLive(invite) ? invite : null;
}

export function secondsFromNow(tx: Transaction, seconds: number | null | undefined): Date | null {
  return seconds ? new Date(tx.now.getTime() + seconds * 1000) : null;
}

export async function insertInvite(
  tx: Transaction,
  guildId: string,
  creatorId: string,
  { maxUses, durationSeconds }: z.output<typeof inviteRule> = {},
): Promise<Invite> {
  const invites = await tx.rows.get(invitesOfGuild, guildId);
  const spent = invites.filter((invite) => !isLive(invite)).map(({ code }) => code);
  checkLimit('invitesPerGuild', invites.length - spent.length + 1);
  await tx.prisma.invite.deleteMany({ where: { code: { in: spent } } });
  tx.emit({ type: 'InvitesUpdated', guildId });
  return tx.prisma.invite.create({
    data: {
      code: randomBytes(12).toString('base64url'),
      guildId,
      creatorId,
      maxUses,
      createdAt: tx.now,
      expiresAt: secondsFromNow(tx, durationSeconds),
    },
  });
}

export function createInvite(context: Context, input: { guildId: string }): Promise<Invite> {
  return writeGuild(context, input.guildId, ({ tx, access, actor }) => {
    access.require('CREATE_INSTANT_INVITE');
    return insertInvite(tx, input.guildId, actor.id, validate(inviteRule, input));
  });
}

export async function deleteInvite(context: Context, code: string): Promise<string> {
  context.viewer.requireUser();
  const { guildId, creatorId } = found(await loadLiveInvite(context.rows, code), 'Invite');
  return writeGuild(context, guildId, async ({ tx, access, actor }) => {
    if (creatorId !== actor.id) access.require('MANAGE_GUILD');
    await tx.prisma.invite.deleteMany({ where: { code } });
    tx.emit({ type: 'InvitesUpdated', guildId });
    return code;
  });
}
