// What a message does to its system: it can move the latch and the front.
import type { Transaction } from '../../events/writer.js';
import { limits } from '../../lib/limits.js';
import { isFrontPublic } from '../../systems/privacy.js';
import { insertSwitch, presentTime, saveSwitch } from '../../systems/switches.js';
import type { ProxyProfile } from './profile.js';
import type { Speech } from './speaker.js';

export function mayHaveEffects({ system, autoproxy }: ProxyProfile, text: string): boolean {
  return system.proxySwitch !== 'OFF' || autoproxy.mode === 'LATCH' || text.startsWith('\\\\');
}

async function moveLatch(
  tx: Transaction,
  { autoproxy }: ProxyProfile,
  { member, escape }: Speech,
): Promise<void> {
  const { systemId, guildId, mode } = autoproxy;
  const isLatching = mode === 'LATCH' && member !== null;
  if (mode === 'OFF' || (!escape && !isLatching)) return;
  await tx.prisma.autoproxy.updateMany({
    where: { systemId, guildId, mode },
    data: {
      mode: escape === 'turnOff' ? 'OFF' : mode,
      memberId: member?.id ?? null,
      lastLatchAt: member && tx.now,
    },
  });
  tx.emit({ type: 'ProxySettingsUpdated', systemId, guildId });
}

async function moveFront(
  tx: Transaction,
  { system, latest }: ProxyProfile,
  memberId: string,
): Promise<void> {
  if (system.proxySwitch === 'OFF' || latest?.memberIds.includes(memberId)) return;
  if (system.proxySwitch === 'NEW' || !latest) {
    await insertSwitch(tx, {
      systemId: system.id,
      timestamp: presentTime(tx, latest),
      memberIds: [memberId],
    });
  } else if (latest.memberIds.length < limits.membersPerSwitch) {
    await saveSwitch(
      tx,
      latest,
      { memberIds: [...latest.memberIds, memberId] },
      isFrontPublic(system),
    );
  }
}

/** The caller holds the system's lock. */
export async function applyEffects(
  tx: Transaction,
  profile: ProxyProfile,
  speech: Speech,
): Promise<void> {
  await moveLatch(tx, profile, speech);
  if (speech.member) await moveFront(tx, profile, speech.member.id);
}
