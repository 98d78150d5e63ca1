import { HOUR_MS } from '../lib/time.js';
import type { DemoAccount } from './demo-account.js';

interface SystemPlan {
  profile: object;
  /** By name. */
  members: Record<string, object>;
  groups: Record<string, string[]>;
  /** Oldest first. */
  switches: { hoursAgo: number; fronters: string[] }[];
}

export const ORCHARD: SystemPlan = {
  profile: { name: 'Orchard', tag: '| Orchard', description: 'Four trees on one hillside.' },
  members: {
    Apple: { pronouns: 'she/her', color: 'c0392b', proxyTags: [{ prefix: '[', suffix: ']' }] },
    Pear: { pronouns: 'he/him', color: '9acd32', proxyTags: [{ prefix: 'p:' }] },
    Plum: {
      pronouns: 'they/them',
      description: 'Only the system itself can read this.',
      proxyTags: [{ suffix: '-plum' }],
      privacy: { description: 'PRIVATE' },
    },
    Quince: { description: 'Left out of the public list.', privacy: { visibility: 'PRIVATE' } },
  },
  groups: { 'Early risers': ['Apple', 'Pear'], 'Night shift': ['Plum', 'Quince'] },
  switches: [
    { hoursAgo: 50, fronters: ['Pear'] },
    { hoursAgo: 31, fronters: ['Plum'] },
    { hoursAgo: 20, fronters: [] },
    { hoursAgo: 3, fronters: ['Apple', 'Pear'] },
  ],
};

export const TOOLBOX: SystemPlan = {
  profile: { name: 'Toolbox', tag: '| Toolbox', privacy: { frontHistory: 'PRIVATE' } },
  members: {
    Chisel: { pronouns: 'it/its', proxyTags: [{ prefix: 'c:' }] },
    Mallet: { pronouns: 'they/them', proxyTags: [{ prefix: '{', suffix: '}' }] },
  },
  groups: { Woodwork: ['Chisel', 'Mallet'] },
  switches: [
    { hoursAgo: 26, fronters: ['Chisel'] },
    { hoursAgo: 1, fronters: ['Mallet'] },
  ],
};

/** Returns the system token. */
export async function seedSystem(owner: DemoAccount, plan: SystemPlan): Promise<string> {
  const { token } = await owner.mutate<{ token: string }>('createSystem', plan.profile, 'token');
  const ids = new Map<string, string>();
  for (const [name, fields] of Object.entries(plan.members)) {
    ids.set(name, await owner.make('createMember', 'member', { name, ...fields }));
  }
  for (const [name, members] of Object.entries(plan.groups)) {
    await owner.mutate('changeGroupMembers', {
      groupId: await owner.make('createGroup', 'group', { name }),
      change: 'ADD',
      memberIds: members.map((member) => ids.get(member)),
    });
  }
  for (const { hoursAgo, fronters } of plan.switches) {
    await owner.mutate('logSwitch', {
      memberIds: fronters.map((member) => ids.get(member)),
      timestamp: new Date(Date.now() - hoursAgo * HOUR_MS).toISOString(),
    });
  }
  return token;
}
