import { write, type Context } from '../graph/context.js';
import type { FieldPath } from '../graph/errors.js';
import { locks } from '../graph/locks.js';
import { isPublicImport } from '../systems/public-effect.js';
import type { Contents } from './contents.js';
import { readContents } from './read/file.js';
import { Findings } from './read/findings.js';
import { storeGroups, storeMembers, type Tally } from './store/entries.js';
import type { ImportJob, Progress } from './store/job.js';
import { storeSwitches } from './store/switches.js';
import { linkAccounts, storeNewSystem, storeOwnSystem } from './store/system.js';

export interface ImportOptions {
  /** The argument that holds the file. The paths of its faults start with this. */
  at: FieldPath;
  dryRun: boolean;
  progress?: Progress;
}

export interface ImportSummary {
  format: Contents['format'];
  dryRun: boolean;
  /** Null when a dry run would have created the system. */
  systemId: string | null;
  /** The token of a system that the import created. */
  token: string | null;
  systemCreated: boolean;
  systemUpdated: boolean;
  members: Tally;
  groups: Tally;
  switches: { created: number; skipped: number };
  accounts: { linked: number; skipped: number };
  warnings: string[];
}

/** A dry run does all the work and then throws this, which rolls it back. */
class Rehearsal extends Error {
  constructor(readonly summary: ImportSummary) {
    super('The dry run is over.');
  }
}

async function store(
  { viewer, credential }: Context,
  job: ImportJob,
  contents: Contents,
): Promise<ImportSummary> {
  const { systemId: ownId } = viewer.requireCredential();
  const { systemId, token, isUpdated } = await (ownId === null
    ? storeNewSystem(job, viewer.requireUser().id, contents.system)
    : storeOwnSystem(job, ownId, contents.system));
  const { members, ...ids } = await storeMembers(job, systemId, contents.members);
  const groups = await storeGroups(job, systemId, contents.groups, ids.idsOf);
  const { created, completed } = await storeSwitches(job, systemId, contents.switches, ids);
  const isAdmin = viewer.isAdmin || credential?.kind === 'operator';
  const linked = await linkAccounts(job, systemId, contents.accounts, isAdmin);

  const writes = [
    members.created,
    members.updated,
    groups.created,
    groups.updated,
    created,
    linked,
  ];
  if (ownId === null || isUpdated || writes.some((count) => count > 0)) {
    const isPublic = await isPublicImport(job.rows, job.tx.rows, systemId, created + completed > 0);
    job.tx.emit({ type: 'SystemImported', systemId, isPublic });
  }
  if (members.created > 0 && contents.members.every(({ privacy }) => isEmpty(privacy))) {
    job.findings.warn('The file has no privacy settings for members, so new members are public.');
  }
  return {
    format: contents.format,
    dryRun: false,
    systemId,
    token,
    systemCreated: ownId === null,
    systemUpdated: isUpdated,
    members,
    groups,
    switches: { created, skipped: contents.switches.length - created },
    accounts: { linked, skipped: contents.accounts.length - linked },
    warnings: job.findings.warnings,
  };
}

function isEmpty(record: object): boolean {
  return Object.keys(record).length === 0;
}

/** The lock of the viewer's system, or of the account that is to get one. */
function targetLock({ viewer }: Context): string {
  const { systemId } = viewer.requireCredential();
  return systemId === null ? locks.user(viewer.requireUser().id) : locks.system(systemId);
}

/** Imports a PluralKit or Tupperbox file into the viewer's system, all of it or nothing. */
export async function importSystem(
  context: Context,
  file: string | Uint8Array,
  { at, dryRun, progress = () => undefined }: ImportOptions,
): Promise<ImportSummary> {
  context.viewer.requireCredential();
  const findings = new Findings(at);
  const contents = await readContents(file, findings);
  try {
    for (;;) {
      const lock = targetLock(context);
      const summary = await write(context, [locks.imports, lock], async (tx) => {
        // The account may have gained or lost its system while this waited.
        if (targetLock(context) !== lock) return null;
        const done = await store(context, { tx, rows: context.rows, findings, progress }, contents);
        if (dryRun) throw new Rehearsal(done);
        return done;
      });
      if (summary) return summary;
    }
  } catch (error) {
    if (!(error instanceof Rehearsal)) throw error;
    const { summary } = error;
    const systemId = summary.systemCreated ? null : summary.systemId;
    return { ...summary, dryRun: true, systemId, token: null };
  }
}
