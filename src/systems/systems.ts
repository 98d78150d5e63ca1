import { randomUUID } from 'node:crypto';
import type { z } from 'zod';
import { hashSystemToken, newSystemToken } from '../accounts/system-tokens.js';
import type { Prisma, System } from '../db/models.js';
import { topics } from '../events/topics.js';
import type { Transaction } from '../events/writer.js';
import { write, type Context } from '../graph/context.js';
import { conflict } from '../graph/errors.js';
import { locks } from '../graph/locks.js';
import { validate } from '../graph/validation.js';
import { writeSystem } from './access.js';
import { systemFields } from './fields.js';
import { freeShortId } from './ids.js';
import { patchHidden } from './privacy.js';
import { isPublicChange } from './public-effect.js';

export type SystemPatch = z.output<typeof systemFields>;

export interface SystemWithToken {
  system: System;
  token: string;
}

function columnsOf(
  { privacy, settings, ...profile }: SystemPatch,
  hidden: readonly string[],
): Partial<System> {
  return { ...profile, ...settings, hidden: patchHidden(hidden, privacy) };
}

export function requireNoSystem(user: { systemId: string | null }): void {
  if (user.systemId !== null) throw conflict('HAS_SYSTEM', 'The account already has a system.');
}

export async function linkUser(
  tx: Transaction,
  userId: string,
  systemId: string | null,
): Promise<void> {
  await tx.prisma.user.update({ where: { id: userId }, data: { systemId } });
  tx.emit({ type: 'AccountUpdated', userId });
}

/** The caller holds the user's lock. An import passes the file's identity as `kept`. */
export async function insertSystem(
  tx: Transaction,
  userId: string,
  patch: SystemPatch,
  kept: Partial<Pick<Prisma.SystemCreateInput, 'id' | 'uuid' | 'createdAt'>> = {},
): Promise<SystemWithToken> {
  const token = newSystemToken();
  const system = await tx.prisma.system.create({
    data: {
      ...columnsOf(patch, []),
      id: kept.id ?? (await freeShortId(tx, 'System')),
      uuid: kept.uuid ?? randomUUID(),
      createdAt: kept.createdAt ?? tx.nowMicros,
      tokenHash: hashSystemToken(token),
    },
  });
  await linkUser(tx, userId, system.id);
  tx.emit({ type: 'SystemCreated', systemId: system.id });
  return { system, token };
}

export function createSystem(context: Context, input: object): Promise<SystemWithToken> {
  const { id: userId } = context.viewer.requireUser();
  const patch = validate(systemFields, input);
  return write(context, [locks.user(userId)], (tx) => {
    requireNoSystem(context.viewer.requireUser());
    return insertSystem(tx, userId, patch);
  });
}

async function saveSystem(tx: Transaction, before: System, patch: SystemPatch): Promise<System> {
  const system = await tx.prisma.system.update({
    where: { id: before.id },
    data: columnsOf(patch, before.hidden),
  });
  tx.emit({ type: 'SystemUpdated', systemId: system.id, isPublic: isPublicChange(before, system) });
  return system;
}

export function updateSystem(context: Context, input: object): Promise<System> {
  return writeSystem(context, (tx, system) =>
    saveSystem(tx, system, validate(systemFields, input)),
  );
}

export async function replaceToken(tx: Transaction, systemId: string): Promise<string> {
  const token = newSystemToken();
  await tx.prisma.system.update({
    where: { id: systemId },
    data: { tokenHash: hashSystemToken(token) },
  });
  tx.emit({ type: 'SystemAccountsUpdated', systemId });
  return token;
}

export function rotateSystemToken(context: Context): Promise<SystemWithToken> {
  context.viewer.requireSession();
  return writeSystem(context, async (tx, system) => ({
    system,
    token: await replaceToken(tx, system.id),
  }));
}

export async function removeSystem(tx: Transaction, systemId: string): Promise<void> {
  const concerned = await tx.prisma.user.findMany({
    where: { OR: [{ systemId }, { systemInvitations: { some: { systemId } } }] },
    select: { id: true },
  });
  await tx.prisma.system.delete({ where: { id: systemId } });
  // An import may take the id later. Its owner must not be able to replay this system's past.
  await tx.prisma.$executeRaw`
    UPDATE "Event" SET "topics" = '{}' WHERE ${topics.system(systemId)} = ANY("topics")`;
  tx.emit({ type: 'SystemDeleted', systemId });
  for (const { id } of concerned) tx.emit({ type: 'AccountUpdated', userId: id });
}
