import { randomUUID } from 'node:crypto';
import { Router, type Request } from 'express';
import { z } from 'zod';
import type { Member } from '../../src/db/generated/client.js';
import { hashOf, Refusal } from './credentials.js';
import { isoFromMicros, newEvent, prisma } from './database.js';
import { inSeenOrder, listedFor, tagsOf } from './privacy.js';

const MEMBER_COLUMNS = {
  id: true,
  name: true,
  displayName: true,
  description: true,
  pronouns: true,
  color: true,
  birthday: true,
  avatarUrl: true,
  proxyTags: true,
  keepProxy: true,
  hidden: true,
  createdAt: true,
} as const;

function memberJson(member: Pick<Member, keyof typeof MEMBER_COLUMNS>, owner: boolean): object {
  const shows = (setting: string): boolean => owner || !member.hidden.includes(setting);
  const privacy = (setting: string): string | null =>
    owner ? (member.hidden.includes(setting) ? 'private' : 'public') : null;
  const tags = shows('proxyTags') ? tagsOf(member) : [];
  return {
    id: member.id,
    name: shows('name') ? member.name : (member.displayName ?? member.name),
    display_name: shows('name') ? member.displayName : null,
    description: shows('description') ? member.description : null,
    pronouns: shows('pronouns') ? member.pronouns : null,
    color: member.color,
    birthday: shows('birthday') ? member.birthday : null,
    avatar_url: shows('avatar') ? member.avatarUrl : null,
    proxy_tags: tags,
    prefix: tags[0]?.prefix ?? null,
    suffix: tags[0]?.suffix ?? null,
    keep_proxy: member.keepProxy,
    created: shows('metadata') ? isoFromMicros(member.createdAt) : null,
    privacy: privacy('visibility'),
    visibility: privacy('visibility'),
    name_privacy: privacy('name'),
    description_privacy: privacy('description'),
    birthday_privacy: privacy('birthday'),
    pronoun_privacy: privacy('pronouns'),
    pronouns_privacy: privacy('pronouns'),
    avatar_privacy: privacy('avatar'),
    metadata_privacy: privacy('metadata'),
  };
}

/** One query checks both the token and the setting. Returns whether the caller is the owner. */
async function checkAccess(request: Request<{ id: string }>, setting: string): Promise<boolean> {
  const system = await prisma.system.findUnique({
    where: { id: request.params.id },
    select: { tokenHash: true, hidden: true },
  });
  if (!system) throw new Refusal(404);
  const token = request.headers.authorization;
  const owner = token !== undefined && hashOf(token) === system.tokenHash;
  if (!owner && system.hidden.includes(setting)) throw new Refusal(403);
  return owner;
}

async function callersSystemId(request: Request): Promise<string> {
  const system = await prisma.system.findUnique({
    where: { tokenHash: hashOf(request.headers.authorization ?? '') },
    select: { id: true },
  });
  if (!system) throw new Refusal(401);
  return system.id;
}

function latestSwitch(
  systemId: string,
): Promise<{ timestamp: bigint; memberIds: string[] } | null> {
  return prisma.switch.findFirst({
    where: { systemId },
    orderBy: { timestamp: 'desc' },
    select: { timestamp: true, memberIds: true },
  });
}

const memberPatch = z.object({ description: z.string().max(1000) });
const newSwitch = z.object({ members: z.array(z.string()) });

export const pluralKitRoutes = Router()
  .get('/s/:id/members', async (request, response) => {
    const owner = await checkAccess(request, 'memberList');
    const members = await prisma.member.findMany({
      ...listedFor(request.params.id, owner),
      select: MEMBER_COLUMNS,
    });
    response.json(inSeenOrder(members, owner).map((member) => memberJson(member, owner)));
  })
  .get('/s/:id/fronters', async (request, response) => {
    const [owner, latest] = await Promise.all([
      checkAccess(request, 'front'),
      latestSwitch(request.params.id),
    ]);
    if (!latest) throw new Refusal(404);
    const { memberIds } = latest;
    const members = await prisma.member.findMany({
      where: { id: { in: memberIds } },
      select: MEMBER_COLUMNS,
    });
    members.sort((a, b) => memberIds.indexOf(a.id) - memberIds.indexOf(b.id));
    response.json({
      timestamp: isoFromMicros(latest.timestamp),
      members: members.map((member) => memberJson(member, owner)),
    });
  })
  .patch('/m/:id', async (request, response) => {
    const systemId = await callersSystemId(request);
    const { id } = request.params;
    const [member] = await prisma.$transaction([
      prisma.member.update({
        where: { id, systemId },
        data: memberPatch.parse(request.body),
        select: MEMBER_COLUMNS,
      }),
      newEvent(`system:${systemId}`, { type: 'MemberUpdated', id }),
    ]);
    response.json(memberJson(member, true));
  })
  .post('/s/switches', async (request, response) => {
    const systemId = await callersSystemId(request);
    const { members: memberIds } = newSwitch.parse(request.body);
    const [latest, known] = await Promise.all([
      latestSwitch(systemId),
      prisma.member.count({ where: { systemId, id: { in: memberIds } } }),
    ]);
    if (known !== memberIds.length || latest?.memberIds.join() === memberIds.join()) {
      throw new Refusal(400);
    }
    const id = randomUUID();
    const timestamp = BigInt(Date.now()) * 1000n;
    await prisma.$transaction([
      prisma.switch.createMany({ data: { id, systemId, timestamp, memberIds } }),
      newEvent(`system:${systemId}`, { type: 'SwitchLogged', id }),
    ]);
    response.status(204).end();
  });
