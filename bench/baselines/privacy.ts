import type { Member, Prisma } from '../../src/db/generated/client.js';

export interface ProxyTag {
  prefix: string | null;
  suffix: string | null;
}

export function tagsOf(member: Pick<Member, 'proxyTags'>): ProxyTag[] {
  return member.proxyTags as unknown as ProxyTag[];
}

/** The arguments of a query for a system's member list. */
export function listedFor(
  systemId: string,
  owner: boolean,
): Pick<Prisma.MemberFindManyArgs, 'where' | 'orderBy'> {
  return {
    where: owner ? { systemId } : { systemId, NOT: { hidden: { has: 'visibility' } } },
    orderBy: { createdAt: 'asc' },
  };
}

/** The order must not give away a hidden creation time, so such members come last, by id. */
export function inSeenOrder<Row extends Pick<Member, 'id' | 'hidden'>>(
  members: Row[],
  owner: boolean,
): Row[] {
  if (owner) return members;
  const undated = (member: Row): boolean => member.hidden.includes('metadata');
  return [
    ...members.filter((member) => !undated(member)),
    ...members.filter(undated).sort((a, b) => (a.id < b.id ? -1 : 1)),
  ];
}
