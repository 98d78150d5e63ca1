// Every way that a query leads to a system, its settings, a member or a group.
import { fragment, IN_GUILD } from './matrix.js';
import { OWNERS, type World } from './world.js';

interface Path {
  /** Fields from the root down, between ">". */
  through: string;
  /** Strangers do not get there while one of these is private. */
  closedBy?: string[];
  /** Only these viewers get there. */
  only?: string[];
}

export const PATHS: Record<string, Path[]> = {
  System: [
    { through: 'system(id: $system)' },
    { through: 'systemByAccount(accountId: $user)' },
    { through: 'systemByAccount(accountId: $account)' },
    { through: 'user(id: $user) > system' },
    { through: 'viewer > system', only: OWNERS },
    { through: 'viewer > systemInvitations > system', only: ['stranger'] },
    { through: 'member(id: $member) > system' },
    { through: 'group(id: $group) > system' },
    { through: 'switch(id: $switch) > system', closedBy: ['System.frontHistory'] },
    { through: 'message(id: $message) > author > system' },
    { through: 'proxiedMessage(id: $message) > system' },
    { through: 'proxiedMessage(id: $outside) > system' },
  ],
  SystemSettings: [{ through: 'system(id: $system) > settings' }],
  Member: [
    { through: 'member(id: $member)' },
    {
      through: 'system(id: $system) > members > nodes',
      closedBy: ['System.memberList', 'Member.visibility'],
    },
    {
      through: 'group(id: $group) > members > nodes',
      closedBy: ['Group.memberList', 'Member.visibility'],
    },
    { through: 'system(id: $system) > fronters', closedBy: ['System.front'] },
    { through: 'system(id: $system) > latestSwitch > members', closedBy: ['System.front'] },
    {
      through: 'system(id: $system) > switches > nodes > members',
      closedBy: ['System.frontHistory'],
    },
    {
      through: 'system(id: $system) > frontTime(from: "2020-01-01T00:00Z") > member',
      closedBy: ['System.frontHistory'],
    },
    { through: 'switch(id: $switch) > members', closedBy: ['System.frontHistory'] },
    { through: `system(id: $system) > autoproxy${IN_GUILD} > member`, only: OWNERS },
    { through: 'message(id: $message) > proxiedAs' },
    { through: 'channel(id: $channel) > messages(first: 1) > nodes > proxiedAs' },
    { through: 'proxiedMessage(id: $message) > member' },
    { through: 'proxiedMessage(id: $outside) > member' },
  ],
  Group: [
    { through: 'group(id: $group)' },
    {
      through: 'system(id: $system) > groups > nodes',
      closedBy: ['System.groupList', 'Group.visibility'],
    },
    {
      through: 'member(id: $member) > groups > nodes',
      closedBy: ['System.groupList', 'Group.visibility', 'Group.memberList', 'Member.visibility'],
    },
  ],
};

export function nest(through: string, innermost: string) {
  return through.split(' > ').reduceRight((inner, field) => `${field} { ${inner} }`, innermost);
}

/** Takes all of a type's paths at once; the answer of the nth is under `path<n>`. */
export function queryFor(type: string, operationName = 'Matrix') {
  const body = PATHS[type]
    .map(({ through }, index) => `path${index}: ${nest(through, '...Cells')}`)
    .join(' ');
  const variables = [...new Set(body.match(/\$\w+/g))].map((name) => `${name}: ID!`).join(' ');
  return `query ${operationName}(${variables}) { ${body} } ${fragment(type)}`;
}

export function variablesOf(world: World) {
  return {
    system: world.ids.System,
    member: world.ids.Member,
    group: world.ids.Group,
    switch: world.switchId,
    user: world.owner.id,
    account: world.accountId,
    channel: world.channelId,
    message: world.messageId,
    outside: world.outsideMessageId,
  };
}
