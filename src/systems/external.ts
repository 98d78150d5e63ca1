// What a bridge to another chat service enters. Only admins may: nobody can prove an outside id.
import { z } from 'zod';
import { userById } from '../accounts/loaders.js';
import type { ExternalMessage, System } from '../db/models.js';
import { write, type Context } from '../graph/context.js';
import { conflict, found, invalidField, notFound } from '../graph/errors.js';
import { checkLimit } from '../graph/limit-errors.js';
import { locks } from '../graph/locks.js';
import { validate } from '../graph/validation.js';
import { findEntry, findSystem, MEMBERS } from './access.js';
import { countMessages } from './activity.js';
import { snowflake } from './fields.js';
import { externalAccountsOfSystem, systemIdOfExternalAccount } from './loaders.js';

export async function linkExternalAccount(
  context: Context,
  input: { systemId: string; accountId: string },
): Promise<System> {
  context.viewer.requireAdmin();
  const { accountId } = validate(z.object({ accountId: snowflake }), input);
  const { rows } = context;
  const field = ['input', 'accountId'];
  const system = found(await findSystem(rows, input.systemId), 'System', ['input', 'systemId']);
  return write(context, [locks.accounts, locks.system(system.id)], async (tx) => {
    context.viewer.requireAdmin();
    if (await rows.get(userById, accountId))
      throw invalidField(field, 'is the id of a user of this server');
    const linkedTo = await rows.get(systemIdOfExternalAccount, accountId);
    if (linkedTo === system.id) return system;
    if (linkedTo !== null) throw conflict('HAS_SYSTEM', 'The account already has a system.', field);
    checkLimit(
      'accountsPerSystem',
      (await rows.get(externalAccountsOfSystem, system.id)).length + 1,
    );
    await tx.prisma.externalAccount.create({ data: { id: accountId, systemId: system.id } });
    tx.emit({ type: 'SystemAccountsUpdated', systemId: system.id });
    return system;
  });
}

export function unlinkExternalAccount(context: Context, accountId: string): Promise<string> {
  context.viewer.requireUser();
  return write(context, [locks.accounts], async (tx) => {
    const systemId = await context.rows.get(systemIdOfExternalAccount, accountId);
    if (systemId === null) throw notFound('Account', ['input', 'accountId']);
    if (!context.viewer.owns(systemId)) context.viewer.requireAdmin();
    await tx.prisma.externalAccount.delete({ where: { id: accountId } });
    tx.emit({ type: 'SystemAccountsUpdated', systemId });
    return accountId;
  });
}

const messageRule = z.object({
  id: snowflake,
  originalId: snowflake.nullish(),
  senderId: snowflake,
  channelId: snowflake,
  guildId: snowflake.nullish(),
});

export async function recordExternalMessage(
  context: Context,
  input: { memberId: string },
): Promise<ExternalMessage> {
  context.viewer.requireAdmin();
  const fields = validate(messageRule, input);
  const member = found(await findEntry(context.rows, MEMBERS, input.memberId), 'Member', [
    'input',
    'memberId',
  ]);
  return write(context, [locks.system(member.systemId)], async (tx) => {
    context.viewer.requireAdmin();
    const ids = { in: [fields.id, fields.originalId ?? fields.id] };
    const known = await tx.prisma.externalMessage.count({
      where: { OR: [{ id: ids }, { originalId: ids }] },
    });
    if (known > 0)
      throw conflict('ALREADY_DONE', 'A message with this id is on record.', ['input', 'id']);
    const message = await tx.prisma.externalMessage.create({
      data: { ...fields, systemId: member.systemId, memberId: member.id },
    });
    await countMessages(tx, [member.id]);
    return message;
  });
}
