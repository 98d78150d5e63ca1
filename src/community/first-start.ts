import { randomBytes } from 'node:crypto';
import { hashPassword } from '../accounts/passwords.js';
import type { Services } from '../graph/context.js';
import { locks } from '../graph/locks.js';
import { insertGuild } from '../guilds/guilds.js';

export interface FirstAdmin {
  username: string;
  /** Generated if absent. */
  password: string | undefined;
}

async function hasStarted({ db }: Services): Promise<boolean> {
  return (await db.read('SELECT FROM "Server"')).length > 0;
}

/** Makes the server's secret, its own user, the first admin and the home guild, unless they exist. */
export async function startOnce(
  services: Services,
  admin: FirstAdmin,
): Promise<{ password: string } | null> {
  if (await hasStarted(services)) return null;
  const password = admin.password ?? randomBytes(15).toString('base64url');
  const passwordHash = await hashPassword(password, services.policy.bcryptCost);
  return services.writer.run([locks.server], async (tx) => {
    // Another node may have been first.
    if ((await tx.prisma.server.count()) > 0) return null;
    const [botUserId, adminId] = [tx.newId(), tx.newId()];
    const botName = admin.username === 'Tutti' ? 'Tutti-bot' : 'Tutti';
    await tx.prisma.user.createMany({
      data: [
        { id: botUserId, username: botName, authorized: true, createdAt: tx.now },
        {
          id: adminId,
          username: admin.username,
          passwordHash,
          isAdmin: true,
          authorized: true,
          createdAt: tx.now,
        },
      ],
    });
    const homeGuildId = await insertGuild(tx, adminId, { name: 'Home' });
    await tx.prisma.server.create({
      data: { secret: new Uint8Array(randomBytes(32)), homeGuildId, botUserId },
    });
    return { password };
  });
}
