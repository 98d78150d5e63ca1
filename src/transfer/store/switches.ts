import type { FileSwitch } from '../contents.js';
import { chunksOf } from '../pace.js';
import type { MemberIds } from './entries.js';
import type { ImportJob } from './job.js';

const SWITCHES_PER_STATEMENT = 2500;

/** Deleting a member took them out of their switches. If the import brings them back, so does this. */
function completeSwitches(
  { tx }: ImportJob,
  systemId: string,
  json: string,
  newIds: string[],
): Promise<number> {
  return tx.prisma.$executeRaw`
    UPDATE "Switch" SET "memberIds" = given."ids"
    FROM json_to_recordset(${json}::json) AS given("time" bigint, "ids" text[])
    WHERE "systemId" = ${systemId} AND "timestamp" = given."time" AND "memberIds" <> given."ids"
      AND "memberIds" = ARRAY(SELECT id FROM unnest(given."ids") AS id
                              WHERE id <> ALL(${newIds}::text[]))`;
}

/** A switch at a time that the system already has is not created. */
export async function storeSwitches(
  job: ImportJob,
  systemId: string,
  switches: readonly FileSwitch[],
  { idsOf, newIds }: { idsOf: MemberIds; newIds: string[] },
): Promise<{ created: number; completed: number }> {
  let created = 0;
  let completed = 0;
  let done = 0;
  for (const chunk of chunksOf(switches, SWITCHES_PER_STATEMENT)) {
    const json = JSON.stringify(
      chunk.map(({ timestamp, members }) => ({ time: String(timestamp), ids: idsOf(members) })),
    );
    const inserted = await job.tx.prisma.$executeRaw`
      INSERT INTO "Switch" ("id", "systemId", "timestamp", "memberIds")
      SELECT gen_random_uuid(), ${systemId}, given."time", given."ids"
      FROM json_to_recordset(${json}::json) AS given("time" bigint, "ids" text[])
      ON CONFLICT ("systemId", "timestamp") DO NOTHING`;
    if (inserted < chunk.length && newIds.length > 0) {
      completed += await completeSwitches(job, systemId, json, newIds);
    }
    created += inserted;
    done += chunk.length;
    job.progress('switches', done, switches.length);
  }
  if (completed > 0) {
    job.findings.warn(`Members who had been deleted are back in ${completed} of the switches.`);
  }
  return { created, completed };
}
