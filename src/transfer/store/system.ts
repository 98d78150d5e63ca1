import type { System } from '../../db/models.js';
import { found } from '../../graph/errors.js';
import { checkLimit } from '../../graph/limit-errors.js';
import { isPresent } from '../../lib/collections.js';
import { limits } from '../../lib/limits.js';
import { externalAccountsOfSystem, systemById } from '../../systems/loaders.js';
import { insertSystem } from '../../systems/systems.js';
import type { FileRecord } from '../contents.js';
import type { ImportJob } from './job.js';
import { overwritten } from './overwrite.js';
import { ifFree, takenReferences } from './statements.js';

export interface StoredSystem {
  systemId: string;
  /** Only a new system has one. */
  token: string | null;
  isUpdated: boolean;
}

function warnOfTaken({ findings }: ImportJob, references: Iterable<string>): void {
  for (const reference of references) {
    findings.warn(`The system cannot keep ${reference}, which is taken.`);
  }
}

export async function storeNewSystem(
  job: ImportJob,
  userId: string,
  { id, uuid, createdAt, fields, privacy }: FileRecord<System>,
): Promise<StoredSystem> {
  const taken = await takenReferences(job.tx, 'System', [id, uuid]);
  warnOfTaken(job, taken);
  const kept = { id: ifFree(id, taken), uuid: ifFree(uuid, taken), createdAt };
  const { system, token } = await insertSystem(job.tx, userId, { ...fields, privacy }, kept);
  return { systemId: system.id, token, isUpdated: false };
}

/** Makes the file's id and UUID lead to the system, beside its own. Tells whether any is new. */
async function addAliases(
  job: ImportJob,
  system: System,
  given: FileRecord<System>,
): Promise<boolean> {
  const { systemAlias } = job.tx.prisma;
  const aliases = await systemAlias.findMany({ where: { systemId: system.id } });
  const own = [system.id, system.uuid, ...aliases.map(({ reference }) => reference)];
  const wanted = [given.id, given.uuid].filter(isPresent).filter((id) => !own.includes(id));
  const taken = await takenReferences(job.tx, 'System', wanted);
  warnOfTaken(job, taken);
  const free = wanted.filter((reference) => !taken.has(reference));
  if (free.length === 0) return false;
  if (aliases.length + free.length > limits.aliasesPerSystem) {
    job.findings.warn(`The system cannot keep ${free.join(' and ')}: it has too many earlier ids.`);
    return false;
  }
  await systemAlias.createMany({
    data: free.map((reference) => ({ reference, systemId: system.id })),
  });
  return true;
}

export async function storeOwnSystem(
  job: ImportJob,
  systemId: string,
  given: FileRecord<System>,
): Promise<StoredSystem> {
  const system = found(await job.rows.get(systemById, systemId), 'System');
  const hasNewAlias = await addAliases(job, system, given);
  const changed = overwritten(system, given, job.findings, 'The system');
  if (changed) {
    const data = { ...given.fields, hidden: changed.hidden };
    await job.tx.prisma.system.update({ where: { id: systemId }, data });
  }
  return { systemId, token: null, isUpdated: hasNewAlias || changed !== null };
}

/** Returns how many it linked. Nobody can prove an outside id, so only an admin's word counts. */
export async function linkAccounts(
  { tx, rows, findings }: ImportJob,
  systemId: string,
  accounts: readonly string[],
  isAdmin: boolean,
): Promise<number> {
  const own = await rows.get(externalAccountsOfSystem, systemId);
  const wanted = accounts.filter((id) => !own.includes(id));
  if (wanted.length === 0) return 0;
  if (!isAdmin) {
    findings.warn('Outside accounts are not linked: only an admin may do that.');
    return 0;
  }
  const linked = await tx.prisma.$queryRaw<{ id: string }[]>`
    INSERT INTO "ExternalAccount" ("id", "systemId")
    SELECT wanted, ${systemId} FROM unnest(${wanted}::text[]) wanted
    WHERE NOT EXISTS (SELECT FROM "User" WHERE "id" = wanted)
    ON CONFLICT DO NOTHING RETURNING "id"`;
  checkLimit('accountsPerSystem', own.length + linked.length);
  for (const account of wanted) {
    if (linked.some(({ id }) => id === account)) continue;
    findings.warn(
      `Account ${account} is not linked: it belongs to another system or to a user of this server.`,
    );
  }
  return linked.length;
}
