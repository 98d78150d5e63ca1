import { expect, test } from 'vitest';
import { useServer } from '../support/server.js';
import {
  addMember,
  addSwitch,
  mark,
  privately,
  publicly,
  systemEvents,
  upTo,
} from '../systems/helpers.js';

const server = useServer();
const kinds = (events: any[]) => events.map(({ __typename }) => __typename);

test('a replay does not tell of switches that were edited while the front was private', async () => {
  const { id, owner } = await server.system(privately('front', 'frontHistory'));
  const member = await addMember(owner, 'A');
  const after = await owner.cursor();
  await owner.mutate('updateSwitch', { id: await addSwitch(owner, []), memberIds: [member] });
  await owner.mutate('deleteSwitch', { id: await addSwitch(owner, []) });
  await addSwitch(owner, []);
  await owner.mutate('updateSystem', publicly('front'));

  const events = await server.anonymous.subscribe(systemEvents(), { id, after });
  expect(kinds(await upTo(await mark(owner), events))).toEqual([
    'SwitchLogged',
    'SystemUpdated',
    'SystemUpdated',
  ]);
});

test('subscribers with an absent and a null variable each get their own feed', async () => {
  const { owner } = await server.system();
  const query = `subscription ($guild: ID = "${server.homeGuildId}", $after: String) {
    viewerEvents(guildId: $guild, after: $after) { __typename }
  }`;
  async function untilChannel(events: any) {
    await server.channel();
    return kinds(await events.until(({ __typename }) => __typename === 'ChannelCreated'));
  }
  await untilChannel(await server.anonymous.subscribe(query));
  const everything = await owner.subscribe(query, { guild: null });
  await addMember(owner, 'Apple');
  expect(await untilChannel(everything)).toContain('MemberCreated');
});
