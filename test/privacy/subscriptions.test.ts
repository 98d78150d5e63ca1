import { beforeAll, describe, expect, test } from 'vitest';
import type { Inbox } from '../support/inbox.js';
import { useServer } from '../support/server.js';
import { addSwitch, mark, newColor, systemEvents, upTo } from '../systems/helpers.js';
import { expectedView, FIELD_SETTINGS, fragment, MATRIX, sightings, STATES } from './matrix.js';
import { nest } from './paths.js';
import { closedTo, useWorld, VIEWERS } from './world.js';

const server = useServer();
const world = useWorld(server);

const EVENTS = [
  {
    on: 'MemberUpdated',
    through: 'member',
    type: 'Member',
    closedBy: ['System.memberList', 'Member.visibility'],
  },
  {
    on: 'GroupUpdated',
    through: 'group',
    type: 'Group',
    closedBy: ['System.groupList', 'Group.visibility'],
  },
  { on: 'SwitchLogged', through: 'switch > members', type: 'Member', closedBy: ['System.front'] },
  { on: 'SystemUpdated', through: 'system', type: 'System', closedBy: [] },
  {
    on: 'SystemUpdated',
    through: 'again: system > settings',
    type: 'SystemSettings',
    closedBy: [],
  },
];

const SUBSCRIPTION = systemEvents(
  EVENTS.map(
    ({ on, through, type }) => `... on ${on} { ${nest(through, `...${type}Cells`)} }`,
  ).join(' '),
  Object.keys(MATRIX)
    .map((type) => fragment(type, `${type}Cells`))
    .join(' '),
);

/** All viewers use the same text and variables, so that they may share renderings. */
function subscribeAll(query: string, variables: Record<string, unknown>) {
  return Promise.all(VIEWERS.map((viewer) => world.clients[viewer].subscribe(query, variables)));
}

let rounds = 0;
async function causeEachEvent() {
  const { owner, ids, anchorId } = world;
  await owner.mutate('updateMember', { id: ids.Member, color: newColor() });
  await owner.mutate('updateGroup', { id: ids.Group, color: newColor() });
  await addSwitch(owner, ++rounds % 2 ? [anchorId, ids.Member] : [ids.Member, anchorId]);
  return mark(owner);
}

async function expectEachEvent(inboxes: Inbox[], end: string, hidden: string[]) {
  for (const [index, viewer] of VIEWERS.entries()) {
    const events = await upTo(end, inboxes[index]);
    const closed = closedTo(viewer, hidden);
    for (const { on, type, closedBy } of EVENTS) {
      const last = events.findLast((event) => event.__typename === on);
      const isOpen = !closedBy.some((name) => closed.includes(name));
      expect(sightings(last, type, world.ids[type]), `${on} for ${viewer}`).toEqual(
        isOpen ? [expectedView(MATRIX[type], closed)] : [],
      );
    }
  }
}

describe('live events', () => {
  let inboxes: Inbox[];
  beforeAll(async () => {
    inboxes = await subscribeAll(SUBSCRIPTION, { id: world.ids.System });
    return () => inboxes.forEach((inbox: any) => inbox.stop());
  });

  test.each(STATES)('show each viewer their part while %s is private', async (_, hidden) => {
    await world.hide(hidden);
    const start = await mark(world.owner);
    await Promise.all(inboxes.map((inbox) => upTo(start, inbox)));
    await expectEachEvent(inboxes, await causeEachEvent(), hidden);
  });
});

describe('events from a time when all was public', () => {
  let after: string;
  let end: string;
  beforeAll(async () => {
    await world.hide([]);
    after = await world.owner.cursor();
    end = await causeEachEvent();
  });

  test.each(STATES)('are replayed as far as allowed now that %s is private', async (_, hidden) => {
    await world.hide(hidden);
    const inboxes = await subscribeAll(SUBSCRIPTION, { id: world.ids.System, after });
    await expectEachEvent(inboxes, end, hidden);
    for (const inbox of inboxes) inbox.stop();
  });
});

test.each([
  ['channelEvents(channelId: $id, after: $after)', () => world.channelId],
  ['viewerEvents(guildId: $id, after: $after)', () => server.homeGuildId],
])("%s applies privacy to a message's member, live and replayed", async (field, id) => {
  const message = nest('... on MessageCreated > message > proxiedAs', '...Cells');
  const query = `subscription ($id: ID!, $after: String) { ${field} { ${message} } } ${fragment('Member')}`;
  async function expectMessage(inboxes: Inbox[], hidden: string[]) {
    for (const [index, viewer] of VIEWERS.entries()) {
      const events = await inboxes[index].until((event) => 'message' in event);
      expect(sightings(events, 'Member', world.ids.Member), viewer).toEqual([
        expectedView(MATRIX.Member, closedTo(viewer, hidden)),
      ]);
    }
  }

  const variables = { id: id(), after: await world.owner.cursor() };
  const live = await subscribeAll(query, variables);
  for (const hidden of [[], FIELD_SETTINGS]) {
    await world.hide(hidden);
    await world.owner.mutate('sendMessage', {
      channelId: world.channelId,
      text: 'hi',
      memberId: world.ids.Member,
    });
    await expectMessage(live, hidden);
  }
  const replayed = await subscribeAll(query, variables);
  await expectMessage(replayed, FIELD_SETTINGS);
  for (const inbox of [...live, ...replayed]) inbox.stop();
});
