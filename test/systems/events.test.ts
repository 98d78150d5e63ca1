import { expect, test } from 'vitest';
import { PASSWORD, useServer } from '../support/server.js';
import {
  addGroup,
  addMember,
  addSwitch,
  link,
  mark,
  privately,
  publicly,
  systemEvents,
  upTo,
} from './helpers.js';
import { readState, startMirror } from './mirror.js';

const server = useServer();

test('for every kind of change, the earlier state plus the events equals a fresh read', async () => {
  const { id, owner } = await server.system();
  const [guest, doomed] = [await server.user(), await server.user()];
  const ids: Record<string, string> = {};
  const system = (patch: object) => () => owner.mutate('updateSystem', patch);
  const update = (type: string, name: string, patch: object) => () =>
    owner.mutate(`update${type}`, { id: ids[name], ...patch });
  const remove = (type: string, name: string) => () =>
    owner.mutate(`delete${type}`, { id: ids[name] });
  const member = (name: string, fields?: object) => async () =>
    (ids[name] = await addMember(owner, name, fields));
  const log = (name: string, members: string[], time?: string) => async () =>
    (ids[name] = await addSwitch(
      owner,
      members.map((key) => ids[key]),
      time,
    ));

  const steps: Record<string, () => Promise<unknown>> = {
    'edit the profile': system({ name: 'Orchard', description: 'trees' }),
    'hide a profile field': system(privately('description')),
    'edit a hidden profile field': system({ description: 'roots' }),
    'edit public settings': system({ settings: { timeZone: 'CET' } }),
    "edit the owner's settings": system({ settings: { showPrivateInfo: false } }),
    'invite an account': () =>
      owner.mutate('createSystemInvitation', { username: doomed.username }),
    'delete the invited account': () => doomed.mutate('deleteAccount', { password: PASSWORD }),
    'link an account': () => link(owner, id, guest),
    'unlink it': () => owner.mutate('unlinkAccount', { userId: guest.id }),
    'link an outside id': () =>
      server.admin.mutate('linkExternalAccount', { systemId: id, accountId: '9' }),
    'unlink the outside id': () => owner.mutate('unlinkExternalAccount', { accountId: '9' }),
    'edit guild settings': () =>
      owner.mutate('updateSystemGuildSettings', { guildId: '1', tag: 't' }),
    'edit autoproxy': () => owner.mutate('updateAutoproxy', { guildId: '1', mode: 'FRONT' }),
    'create a member': member('apple', { description: 'red' }),
    'create another': member('pear', { displayName: 'P' }),
    'create a hidden member': member('fig', privately('visibility')),
    'edit many': () =>
      owner.mutate('updateMembers', {
        members: Object.values(ids).map((id) => ({ id, color: 'ffffff' })),
      }),
    'hide a name': update('Member', 'pear', privately('name')),
    'create a group': async () =>
      (ids.basket = await addGroup(owner, 'Basket', [ids.apple, ids.fig])),
    'join a group': () =>
      owner.mutate('changeMemberGroups', {
        memberId: ids.pear,
        change: 'ADD',
        groupIds: [ids.basket],
      }),
    'edit a group': update('Group', 'basket', { description: 'woven' }),
    'hide a member of it': update('Member', 'apple', privately('visibility')),
    'show the member again': update('Member', 'apple', publicly('visibility')),
    "hide the group's members": update('Group', 'basket', privately('memberList')),
    'hide the group': update('Group', 'basket', privately('visibility')),
    'show the group again': update('Group', 'basket', publicly('visibility', 'memberList')),
    'log a switch': log('first', ['apple', 'fig']),
    'backdate a switch': log('old', ['apple'], '2020-01-01T00:00Z'),
    'edit a past switch': update('Switch', 'old', { memberIds: [] }),
    'edit a fronter': update('Member', 'apple', { description: 'green' }),
    'edit a hidden fronter': update('Member', 'fig', { name: 'Date' }),
    'delete a hidden fronter': remove('Member', 'fig'),
    'hide the history': system(privately('frontHistory')),
    'log another switch': log('second', ['pear']),
    'move it into the past': update('Switch', 'second', { timestamp: '2010-01-01T00:00Z' }),
    'move an old one to the front': update('Switch', 'old', { timestamp: '2999-01-01T00:00Z' }),
    'delete the latest': remove('Switch', 'old'),
    'hide the other lists': system(privately('memberList', 'front')),
    'create an unlisted member': member('plum'),
    'delete a member who shows only in a group': remove('Member', 'pear'),
    'log an unseen switch': log('third', ['plum']),
    'show the lists again': system(publicly('memberList', 'front', 'frontHistory')),
    'delete a past switch': remove('Switch', 'second'),
    'create a last member': member('lime'),
    'delete it': remove('Member', 'lime'),
    'import a file': () =>
      owner.mutate('importSystem', { file: '{"tuppers": [{"name": "Kiwi"}]}' }),
    'delete the group': remove('Group', 'basket'),
  };

  const viewers = [owner, server.anonymous];
  const starts = await Promise.all(viewers.map((viewer) => readState(viewer, id)));
  const mirrors = await Promise.all(viewers.map((viewer) => startMirror(viewer, id)));
  async function expectMirrored(copies: typeof mirrors, step: string) {
    const cursor = await mark(owner);
    for (const [index, viewer] of viewers.entries()) {
      expect(
        await copies[index].at(cursor),
        `${step}, for ${index ? 'a stranger' : 'the owner'}`,
      ).toEqual((await readState(viewer, id)).state);
    }
  }
  for (const [step, run] of Object.entries(steps)) {
    await run();
    await expectMirrored(mirrors, step);
  }
  await expectMirrored(
    await Promise.all(viewers.map((viewer, index) => startMirror(viewer, id, starts[index]))),
    'a replay of it all',
  );
}, 120_000);

const CREATIONS = systemEvents('... on MemberCreated { member { name } }');
const namesIn = (events: any[]) => events.flatMap(({ member }) => member?.name ?? []);
const NAMES = Array.from({ length: 24 }, (_, index) => `m${index}`);

test("a query's cursor matches its data while writes go on", async () => {
  const { id, owner } = await server.system();
  const query = `{ system(id: "${id}") { members { nodes { name } } } cursor }`;
  const reads = [];
  for (const name of NAMES) {
    const progress = { isWritten: false };
    const writing = addMember(owner, name).then(() => (progress.isWritten = true));
    do reads.push(await owner.data(query));
    while (!progress.isWritten);
    await writing;
  }

  const start = reads.reduce((earliest, read) =>
    read.system.members.nodes.length < earliest.system.members.nodes.length ? read : earliest,
  );
  const events = await upTo(
    await mark(owner),
    await owner.subscribe(CREATIONS, { id, after: start.cursor }),
  );
  const cursors = [start.cursor, ...events.map(({ cursor }) => cursor)];
  expect(new Set(reads.map(({ cursor }) => cursor)).size).toBeGreaterThan(NAMES.length / 3);
  for (const { system, cursor } of reads) {
    expect(cursors).toContain(cursor);
    const known = system.members.nodes.map(({ name }: any) => name);
    expect([...known, ...namesIn(events.slice(cursors.indexOf(cursor)))]).toEqual(NAMES);
  }
});

test('resuming again and again during writes has no gap and no repeat', async () => {
  const { id, owner } = await server.system();
  let after = await owner.cursor();
  async function write() {
    for (const name of NAMES) await addMember(owner, name);
  }
  const writing = write();
  const received = [];
  while (received.length < NAMES.length) {
    const events = await server.anonymous.subscribe(CREATIONS, { id, after });
    received.push(...(await events.take(3)));
    events.stop();
    after = received.at(-1).cursor;
  }
  await writing;
  expect(namesIn(received)).toEqual(NAMES);
});

test('a subscription to an unknown system, or after a malformed cursor, is refused', async () => {
  const { id } = await server.system();
  const refusal = async (variables: Record<string, unknown>) =>
    (await (await server.anonymous.subscribe(CREATIONS, variables)).ended)[0].extensions;
  expect(await refusal({ id: 'none' })).toMatchObject({ code: 'NOT_FOUND', field: ['systemId'] });
  expect(await refusal({ id, after: '12' })).toMatchObject({
    code: 'BAD_USER_INPUT',
    field: ['after'],
  });
});
