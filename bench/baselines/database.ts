import { PrismaPg } from '@prisma/adapter-pg';
import { PrismaClient } from '../../src/db/generated/client.js';

export const prisma = new PrismaClient({
  adapter: new PrismaPg({ connectionString: process.env.DATABASE_URL }),
});

/** Read once, which spares every request a query. */
export const installation = await prisma.server.findFirstOrThrow();

const newest = await prisma.event.aggregate({ _max: { position: true } });
let lastPosition = newest._max.position ?? 0n;
let lastId = 0n;

/** The baselines run as one node, so they number ids and events in memory, without locks. */
export function newSnowflake(): string {
  const now = BigInt(Date.now() - Date.UTC(2015, 0)) << 22n;
  lastId = now > lastId ? now : lastId + 1n;
  return String(lastId);
}

export function newEvent(
  topic: string,
  change: Record<string, string>,
): ReturnType<typeof prisma.event.createMany> {
  return prisma.event.createMany({ data: { position: ++lastPosition, topics: [topic], change } });
}

export function isoFromMicros(micros: bigint): string {
  const fraction = String(micros % 1000n).padStart(3, '0');
  return new Date(Number(micros / 1000n)).toISOString().replace('Z', `${fraction}Z`);
}
