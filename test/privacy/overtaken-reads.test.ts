import { expect, onTestFinished, test, vi } from 'vitest';
import { useServer } from '../support/server.js';
import { importFile } from '../transfer/helpers.js';

const server = useServer();

const FILE = {
  privacy: {
    front_privacy: 'private',
    front_history_privacy: 'private',
    member_list_privacy: 'private',
    group_list_privacy: 'private',
  },
  members: [{ id: 'm1', name: 'Secret' }],
  groups: [{ name: 'Secret', members: ['m1'] }],
  switches: [{ timestamp: '2020-01-01T00:00:00Z', members: ['m1'] }],
};

/** Holds back every read of a list or a switch until `write` is done. */
function overtakeWith(write: () => Promise<unknown>) {
  const { store } = server.services;
  const get = store.get.bind(store);
  const spy = vi.spyOn(store, 'get').mockImplementation((loader, key) => {
    if (!/FROM "(Switch|Member|Group)"/.test(loader.statement)) return get(loader, key);
    spy.mockRestore();
    return write().then(() => get(loader, key));
  });
  onTestFinished(() => spy.mockRestore());
}

test.each([
  'switches(first: 100) { nodes { timestamp } }',
  'switches(first: 1) { nodes { timestamp } }',
  'frontTime(from: "2019-01-01T00:00Z") { seconds }',
  'latestSwitch { timestamp }',
  'fronters { name }',
  'members { nodes { name } }',
  'groups { nodes { name } }',
])('an import that fills and hides %s during a read shows nothing of it', async (field) => {
  const { id, owner } = await server.system();
  overtakeWith(() => importFile(owner, FILE));
  const data = await server.anonymous.data(`{ system(id: "${id}") { seen: ${field} } }`);
  expect(data).toEqual({ system: { seen: null } });
});

test('what the database returns is never ahead of the cached settings', async () => {
  const { id } = await server.system();
  const query = `{ system(id: "${id}") { switches(first: 100) { nodes { timestamp } } } }`;
  expect((await server.anonymous.data(query)).system.switches).toEqual({ nodes: [] });
  // As another node would commit it, before this one hears of it.
  overtakeWith(() =>
    server.sql(`
      UPDATE "System" SET hidden = '{frontHistory}' WHERE id = '${id}';
      INSERT INTO "Switch" (id, "systemId", timestamp, "memberIds")
        VALUES (gen_random_uuid(), '${id}', 1, '{}');
      INSERT INTO "EventOutbox" (events) VALUES
        ('[{"topics": [], "change": {"type": "SystemImported", "systemId": "${id}"}}]')`),
  );
  expect((await server.anonymous.data(query)).system.switches).toBeNull();
});
