// A file that meets a system which has changed since.
import { randomUUID } from 'node:crypto';
import { expect, test } from 'vitest';
import { useServer } from '../support/server.js';
import { addGroup, addMember, addSwitch, privately, read } from '../systems/helpers.js';
import { exported, exportText, importFile } from './helpers.js';

const server = useServer();

test('what was hidden after the export stays hidden, with a warning', async () => {
  const { owner } = await server.system();
  const [member, group] = [await addMember(owner, 'Apple'), await addGroup(owner, 'Trees')];
  const file = await exportText(owner);
  await owner.mutate('updateSystem', privately('front', 'frontHistory'));
  await owner.mutate('updateMember', { id: member, ...privately('visibility') });
  await owner.mutate('updateGroup', { id: group, ...privately('description') });
  const hidden = await exportText(owner);

  expect((await importFile(owner, file)).warnings).toEqual([
    'The system keeps private what the file has public: front, frontHistory.',
    'Member "Apple" keeps private what the file has public: visibility.',
    'Group "Trees" keeps private what the file has public: description.',
  ]);
  expect(await exportText(owner)).toBe(hidden);
});

test('the display name in front of a private name is not cleared', async () => {
  const { owner } = await server.system();
  const id = await addMember(owner, 'Real', { displayName: 'R.', ...privately('name') });
  const { warnings } = await importFile(owner, { tuppers: [{ name: 'Real', nick: null }] });
  expect(warnings).toEqual([expect.stringContaining('keeps its display name')]);
  expect(await read(server.anonymous, 'member', id, 'name')).toEqual({ name: 'R.' });
});

test('a record with the same short id but another UUID and name is another member', async () => {
  const { owner } = await server.system();
  const id = await addMember(owner, 'Apple', { description: 'notes' });
  const file = { members: [{ id, uuid: randomUUID(), name: 'Birch', description: null }] };
  await importFile(owner, file);
  await importFile(owner, file);
  expect((await exported(owner)).members).toMatchObject([
    { id, name: 'Apple', description: 'notes' },
    { name: 'Birch' },
  ]);
});

test('a member from a file without UUIDs is found by id after a renaming', async () => {
  const owner = await server.user();
  await importFile(owner, { members: [{ id: 'early', name: 'Apple' }] });
  await importFile(owner, { members: [{ id: 'early', uuid: randomUUID(), name: 'Pear' }] });
  expect((await exported(owner)).members).toMatchObject([{ id: 'early', name: 'Pear' }]);
});

test('a deleted member comes back into the switches that were not edited since', async () => {
  const { owner } = await server.system();
  const [a, b] = [await addMember(owner, 'A'), await addMember(owner, 'B')];
  await addSwitch(owner, [a, b]);
  await addSwitch(owner, [a]);
  const edited = await addSwitch(owner, [b, a]);
  const file = await exportText(owner);
  await owner.mutate('deleteMember', { id: a });
  await owner.mutate('updateSwitch', { id: edited, memberIds: [] });

  expect(await importFile(owner, file)).toMatchObject({
    membersCreated: 1,
    warnings: ['Members who had been deleted are back in 2 of the switches.'],
  });
  const { switches } = await exported(owner);
  expect(switches.map(({ members }) => members)).toEqual([[], [a], [a, b]]);
});
