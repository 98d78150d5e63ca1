import { expect, test } from 'vitest';
import { useServer } from '../support/server.js';
import { idsOf, systemOn, TIME } from './helpers.js';

const server = useServer();

test('a member is made, edited and switched in', async () => {
  const { id, api, anyone } = await systemOn(server, '/v1');
  const { json: m } = await api.post('/m/', { name: 'A', prefix: '[' });
  expect((await api.patch(`/m/${m.id}`, { ...m, pronouns: 'it' })).json).toEqual({
    ...m,
    pronouns: 'it',
  });
  expect((await api.post('/s/switches', { members: [m.id] })).status).toBe(204);
  expect(idsOf((await anyone.get(`/s/${id}/fronters`)).json.members)).toEqual([m.id]);
  expect((await anyone.get(`/s/${id}/switches`)).json[0].timestamp).toMatch(TIME);
  expect((await api.patch('/s', { tz: 'CET' })).json.tz).toBe('CET');
});
