import { Router } from 'express';
import { z } from 'zod';
import type { Report } from '../../src/db/generated/client.js';
import { Refusal, requireAccount } from './credentials.js';
import { newEvent, newSnowflake, prisma } from './database.js';
import { isModerator } from './guild-access.js';

const TYPE_NUMBERS = { KICK: 0, BAN: 1, MUTE: 2, WARN: 3, AD: 4 };

function reportJson(report: Report): object {
  return {
    id: report.id,
    type: TYPE_NUMBERS[report.type],
    type_name: report.type,
    guild_id: report.guildId,
    executor_id: report.executorId,
    victim_id: report.victimId,
    message: report.reason,
    attachment_url: report.attachmentUrl ?? '',
    created: `${report.createdAt.toISOString().slice(0, 19)}Z`,
  };
}

async function showsReportsToAll(guildId: string): Promise<boolean> {
  const where = { guildId, reportsVisibleToAll: true };
  return (await prisma.moderationSettings.count({ where })) > 0;
}

const newReport = z.object({ type: z.literal([3, 4]), reason: z.string().min(3) });

export const shinpuruRoutes = Router()
  .get('/guilds/:guildId/reports', async (request, response) => {
    const account = await requireAccount(request.headers.authorization);
    const { guildId } = request.params;
    const seesAll = (await isModerator(guildId, account)) || (await showsReportsToAll(guildId));
    const reports = await prisma.report.findMany({
      where: { guildId, victimId: seesAll ? undefined : account.id },
      orderBy: { id: 'desc' },
      take: 1000,
    });
    response.json({ n: reports.length, data: reports.map(reportJson) });
  })
  .post('/guilds/:guildId/:victimId/reports', async (request, response) => {
    const account = await requireAccount(request.headers.authorization);
    const { guildId, victimId } = request.params;
    const [allowed, victims] = await Promise.all([
      isModerator(guildId, account),
      prisma.user.count({ where: { id: victimId } }),
    ]);
    if (!allowed) throw new Refusal(401);
    if (victims === 0) throw new Refusal(404);
    const { type, reason } = newReport.parse(request.body);
    const id = newSnowflake();
    const [report] = await prisma.$transaction([
      prisma.report.create({
        data: {
          id,
          guildId,
          type: type === TYPE_NUMBERS.WARN ? 'WARN' : 'AD',
          executorId: account.id,
          victimId,
          reason,
          createdAt: new Date(),
        },
      }),
      newEvent(`guild:${guildId}`, { type: 'ReportCreated', id }),
    ]);
    response.status(201).json(reportJson(report));
  });
