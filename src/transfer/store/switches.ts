import type { FileSwitch } from '../contents.js';
import { chunksOf } from '../pace.js';
import type { MemberIds } from './entries.js';
import type { ImportJob } from './job.js';

const SWITCHES_PER_STATEMENT = 2500;

/** Returns how many were new: a switch at a time that the system already has is skipped. */
export async function storeSwitches(
  { tx, progress }: ImportJob,
  systemId: string,
  switches: readonly FileSwitch[],
  idsOf: MemberIds,
): Promise<number> {
  let created = 0;
  let done = 0;
  for (const chunk of chunksOf(switches, SWITCHES_PER_STATEMENT)) {
    const json = JSON.stringify(
      chunk.map(({ timestamp, members }) => ({ time: String(timestamp), ids: idsOf(members) })),
    );
    created += await tx.prisma.$executeRaw`
      INSERT INTO "Switch" ("id", "systemId", "timestamp", "memberIds")
      SELECT gen_random_uuid(), ${systemId}, given."time", given."ids"
      FROM json_to_recordset(${json}::json) AS given("time" bigint, "ids" text[])
      ON CONFLICT ("systemId", "timestamp") DO NOTHING`;
    done += chunk.length;
    progress('switches', done, switches.length);
  }
  return created;
}
