import { z } from 'zod';
import type { Prisma, Server } from '../db/models.js';
import type { Transaction } from '../events/writer.js';
import { write, type Context } from '../graph/context.js';
import { locks } from '../graph/locks.js';
import { text, validate } from '../graph/validation.js';

export function saveServer(tx: Transaction, data: Prisma.ServerUpdateInput): Promise<Server> {
  tx.emit({ type: 'ServerUpdated' });
  return tx.prisma.server.update({ where: { id: 1 }, data });
}

const settingsRule = z.object({
  name: text(800).optional(),
  authorizationMessage: text(800).optional(),
});

export function updateServer(context: Context, input: object): Promise<Server> {
  return write(context, [locks.server], (tx) => {
    context.viewer.requireAdmin();
    return saveServer(tx, validate(settingsRule, input));
  });
}
