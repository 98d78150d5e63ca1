import { z } from 'zod';
import { isBot } from '../accounts/users.js';
import { findMessage } from '../chat/access.js';
import type { Report, ReportType, SanctionKind } from '../db/models.js';
import type { Context, Job } from '../graph/context.js';
import { conflict, found, invalidField, notFound } from '../graph/errors.js';
import { locks } from '../graph/locks.js';
import { blankAsNull, optionalText, text, validate, wholeNumber } from '../graph/validation.js';
import { accessAsMember, type GuildWrite } from '../guilds/access.js';
import type { GuildAccess } from '../guilds/guild-access.js';
import { MAX_DURATION_SECONDS, secondsFromNow } from '../guilds/invites.js';
import { channelsById, sanctionsOfUser } from '../guilds/loaders.js';
import { accessOfUser } from '../guilds/members.js';
import { isPresent } from '../lib/collections.js';
import { isWebUrl } from '../lib/text.js';
import { SECOND_MS } from '../lib/time.js';
import { mayUse, moderate, requireDomain } from './access.js';
import { reportById } from './loaders.js';
import { removeMember } from './membership.js';
import { postToModlog } from './modlog.js';
import { maySeeReport } from './report-access.js';

const ACTIONS: Record<ReportType, { verb: string; hasRankRule: boolean }> = {
  WARN: { verb: 'report', hasRankRule: false },
  AD: { verb: 'report', hasRankRule: false },
  KICK: { verb: 'kick', hasRankRule: true },
  BAN: { verb: 'ban', hasRankRule: true },
  MUTE: { verb: 'mute', hasRankRule: true },
};

function domainFor(type: ReportType): string {
  return `sp.guild.mod.${ACTIONS[type].verb}`;
}

const MEDIA_ENDING = /\.(png|jpe?g|gif|ico|tiff|img|bmp|mp4)$/i;

function isAttachment(url: string): boolean {
  return isWebUrl(url) && (MEDIA_ENDING.test(url) || MEDIA_ENDING.test(new URL(url).pathname));
}

const reportRule = z.object({
  reason: text(2000).refine(
    (reason) => Buffer.byteLength(reason) >= 3,
    'must have at least 3 bytes',
  ),
  attachmentUrl: blankAsNull(
    text(2000).refine(isAttachment, 'must be the http or https URL of an image or an mp4'),
  ),
  durationSeconds: wholeNumber(1, MAX_DURATION_SECONDS).nullish(),
});

const revocationRule = z.object({ reason: optionalText(2000) });

export interface Target {
  guildId: string;
  userId?: string | null;
  messageId?: string | null;
}

/** A message leads to the account that sent it, whichever member it was sent as. */
async function targetIdOf(
  context: Context,
  access: GuildAccess,
  { userId, messageId }: Target,
): Promise<string> {
  if (isPresent(userId) === isPresent(messageId))
    throw invalidField(['input', 'userId'], 'or messageId must be given, not both');
  if (isPresent(userId)) return userId;
  const message = await findMessage(context, messageId ?? null);
  const isHere = message !== null && channelsById(access.guild).has(message.channelId);
  return found(isHere ? message.authorId : null, 'Message', ['input', 'messageId']);
}

function checkRank(type: ReportType, access: GuildAccess, target: GuildAccess | null): void {
  if (ACTIONS[type].hasRankRule && target?.member) access.requireAbove(target.rank, 'The member');
}

/** Takes the action and records it, in one transaction. */
export function createReport(context: Context, type: ReportType, input: Target): Promise<Report> {
  const { guildId } = input;
  const field = ['input', 'userId'];
  return moderate(context, guildId, [domainFor(type)], async ({ tx, access, actor }) => {
    const userId = await targetIdOf(context, access, input);
    if (userId === actor.id)
      throw invalidField(
        field,
        `is you: you can not ${ACTIONS[type].verb} yourself`,
        'SELF_TARGET',
      );
    const target = await accessOfUser(context, { guildId, userId });
    if (!target?.user || isBot(target.user)) throw notFound('User', field);
    if (type === 'KICK' && !target.member) throw notFound('GuildMember', field);
    checkRank(type, access, target);
    const { durationSeconds, ...fields } = validate(reportRule, input);

    const expiresAt = secondsFromNow(tx, durationSeconds);
    const sanction =
      type === 'BAN' || type === 'MUTE'
        ? { create: { guildId, userId, kind: type, expiresAt } }
        : undefined;
    const report = await tx.prisma.report.create({
      data: {
        ...fields,
        id: tx.newId(),
        guildId,
        type,
        executorId: actor.id,
        victimId: userId,
        messageId: input.messageId,
        expiresAt,
        createdAt: tx.now,
        sanction,
      },
    });
    tx.emit({ type: 'ReportCreated', guildId, reportId: report.id, userId });
    if (target.member && (type === 'KICK' || type === 'BAN'))
      await removeMember(tx, context.rows, access.guild, target.user);
    await postToModlog(tx, context.rows, access.guild, report);
    return report;
  });
}

async function revoke(
  context: Context,
  { tx, access, actor }: GuildWrite,
  report: Report,
  input: object,
): Promise<Report> {
  const { id, guildId, victimId: userId } = report;
  if (userId === actor.id && !access.isOwner) {
    throw invalidField(
      ['input'],
      'names a report about you, which you cannot revoke',
      'SELF_TARGET',
    );
  }
  if (userId !== actor.id)
    checkRank(report.type, access, await accessOfUser(context, { guildId, userId }));
  const { reason } = validate(revocationRule, input);
  await tx.prisma.sanction.deleteMany({ where: { reportId: id } });
  const revoked = await tx.prisma.report.update({
    where: { id },
    data: { revokedAt: tx.now, revokedById: actor.id, revokeReason: reason },
  });
  tx.emit({ type: 'ReportRevoked', guildId, reportId: id, userId });
  await postToModlog(tx, context.rows, access.guild, revoked);
  return revoked;
}

export async function revokeReport(context: Context, input: { id: string }): Promise<Report> {
  async function accessReport(): Promise<Report> {
    const report = await context.rows.get(reportById, input.id);
    const access = report && (await accessAsMember(context, report.guildId));
    const mayKnow =
      access &&
      (mayUse(context, access, domainFor(report.type)) || (await maySeeReport(context, report)));
    return found(mayKnow ? report : null, 'Report', ['input', 'id']);
  }
  context.viewer.requireUser();
  return moderate(context, (await accessReport()).guildId, [], async (guildWrite) => {
    const report = await accessReport();
    requireDomain(context, guildWrite.access, domainFor(report.type));
    if (report.revokedAt) throw conflict('ALREADY_DONE', 'The report is already revoked.');
    return revoke(context, guildWrite, report, input);
  });
}

/** Revokes every report that keeps the user banned, or muted. */
export function lift(
  context: Context,
  kind: SanctionKind,
  input: { guildId: string; userId: string },
): Promise<Report[]> {
  return moderate(context, input.guildId, [domainFor(kind)], async (guildWrite) => {
    const revoked: Report[] = [];
    for (const sanction of await context.rows.get(sanctionsOfUser, input.userId)) {
      if (sanction.guildId !== input.guildId || sanction.kind !== kind) continue;
      const report = await context.rows.get(reportById, sanction.reportId);
      if (report) revoked.push(await revoke(context, guildWrite, report, input));
    }
    if (revoked.length === 0) throw notFound(kind === 'BAN' ? 'Ban' : 'Mute', ['input', 'userId']);
    return revoked;
  });
}

/** A sanction stops counting at its time by itself; this tidies up and tells the subscribers. */
export const expireSanctions: Job = {
  name: 'expire sanctions',
  everyMs: SECOND_MS,
  async run({ db, writer }) {
    const due = await db.read<{ guildId: string }>(
      'SELECT DISTINCT "guildId" FROM "Sanction" WHERE "expiresAt" <= now() LIMIT 100',
    );
    for (const { guildId } of due) {
      await writer.run([locks.guild(guildId)], async (tx) => {
        const where = { guildId, expiresAt: { lte: tx.now } };
        for (const { reportId, userId } of await tx.prisma.sanction.findMany({ where })) {
          tx.emit({ type: 'ReportExpired', guildId, reportId, userId });
        }
        await tx.prisma.sanction.deleteMany({ where });
      });
    }
  },
};
