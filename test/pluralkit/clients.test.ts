// Unmodified clients. They fetch image URLs to check them, so nothing here has one.
import { createRequire } from 'node:module';
import { expect, onTestFinished, test, vi } from 'vitest';
import { useServer } from '../support/server.js';

const require = createRequire(import.meta.url);
const ClientV1 = require('pkapi-v1');
const { PKAPI: ClientV2 } = require('pkapi-v2');

const server = useServer();

async function connect(version: 1 | 2) {
  const system = await server.system({ name: 'Orchard' });
  expect(new URL(system.owner.url).hostname).toBe('127.0.0.1');
  // The v1 client warns of its age, and prints every refusal.
  const spies = [vi.spyOn(console, 'warn'), vi.spyOn(console, 'log')];
  spies.forEach((spy) => spy.mockImplementation(() => {}));
  onTestFinished(() => spies.forEach((spy) => spy.mockRestore()));
  const Client = version === 1 ? ClientV1 : ClientV2;
  const options = { base_url: server.url, version };
  return {
    ...system,
    client: new Client({ ...options, token: system.token }),
    stranger: new Client(options),
  };
}

async function sendAs(owner: any, text: string) {
  const channelId = await server.channel();
  return (await owner.mutate('sendMessage', { channelId, text }, 'message { id }')).message.id;
}

test('pkapi.js 3 drives every v1 route', async () => {
  const { id: system, owner, client, stranger } = await connect(1);
  expect(await client.patchSystem({ tag: '| O' })).toMatchObject({
    id: system,
    name: 'Orchard',
    tag: '| O',
  });
  expect((await client.getSystem()).tag).toBe('| O');
  expect((await stranger.getSystem({ system })).name).toBe('Orchard');
  expect((await stranger.getAccount({ system: owner.id })).id).toBe(system);

  const proxy_tags = [{ prefix: '[', suffix: ']' }];
  const { id: member } = await client.createMember({ name: 'Apple', color: 'red', proxy_tags });
  await client.patchMember({ member, pronouns: 'it' });
  expect(await stranger.getMember({ member })).toMatchObject({
    color: 'ff0000',
    pronouns: 'it',
    proxy_tags,
  });
  expect([...(await stranger.getMembers({ system })).keys()]).toEqual([member]);

  await client.createSwitch({ members: [member] });
  expect((await stranger.getFronters({ system })).members.get(member).name).toBe('Apple');
  expect((await stranger.getSwitches({ system }))[0].members.has(member)).toBe(true);
  expect((await stranger.getMessage({ message: await sendAs(owner, '[hi]') })).member.id).toBe(
    member,
  );

  await client.deleteMember({ member });
  await expect(client.getMember({ member })).rejects.toMatchObject({ status: 404 });
});

test('a member that pkapi.js 3 reads and sends back stays as private as it was', async () => {
  const { owner, client, stranger } = await connect(1);
  const input = { name: 'Apple', description: 'Secret', privacy: { description: 'PRIVATE' } };
  const member = (await owner.mutate('createMember', input, 'member { id }')).member.id;
  const fetched = await client.getMember({ member });
  fetched.name = 'Pear';
  await fetched.patch();
  expect(await stranger.getMember({ member })).toMatchObject({ name: 'Pear', description: null });
});

test('pkapi.js 7 drives members, groups and messages', async () => {
  const { id: system, owner, client, stranger } = await connect(2);
  expect((await stranger.getAccount({ system: owner.id })).id).toBe(system);
  const { id: member } = await client.createMember({
    name: 'Apple',
    proxy_tags: [{ prefix: '[', suffix: ']' }],
  });
  await client.patchMember({ member, name: 'Pear', pronouns: 'it' });
  expect(await stranger.getMember({ member })).toMatchObject({
    name: 'Pear',
    pronouns: 'it',
    system,
  });
  expect((await stranger.getMessage({ message: await sendAs(owner, '[hi]') })).member.id).toBe(
    member,
  );

  const { id: group } = await client.createGroup({ name: 'Fruit' });
  expect((await client.patchGroup({ group, name: 'Pomes' })).name).toBe('Pomes');
  await client.addGroupMembers({ group, members: [member] });
  expect((await client.getGroups({ with_members: true })).get(group).members.has(member)).toBe(
    true,
  );
  expect([...(await client.getMemberGroups({ member })).keys()]).toEqual([group]);
  await client.setMemberGroups({ member, groups: [] });
  expect((await client.getGroupMembers({ group })).size).toBe(0);

  await client.deleteGroup({ group });
  await client.deleteMember({ member });
  await expect(client.getGroup({ group })).rejects.toMatchObject({ code: 20004 });
});

test('pkapi.js 7 drives switches and settings', async () => {
  const { client } = await connect(2);
  const { id: member } = await client.createMember({ name: 'Apple' });
  expect(await client.getFronters({})).toBeUndefined();
  const { id } = await client.createSwitch({ members: [member] });
  expect((await client.getFronters({})).members.has(member)).toBe(true);
  const timestamp = new Date('2020-01-01T00:00:00Z');
  await client.patchSwitchTimestamp({ switch: id, timestamp });
  await client.patchSwitchMembers({ switch: id, timestamp, members: [] });
  expect(await client.getSwitch({ switch: id })).toMatchObject({ timestamp, members: new Map() });
  expect([...(await client.getSwitches({ before: new Date(), limit: 5 })).keys()]).toEqual([id]);
  await client.deleteSwitch({ switch: id });
  expect((await client.getSwitches({})).size).toBe(0);

  const guild = server.homeGuildId;
  await client.patchSystemConfig({ latch_timeout: 60 });
  expect(await client.getSystemConfig()).toMatchObject({ timezone: 'UTC', latch_timeout: 60 });
  expect((await client.patchSystemGuildSettings({ guild, tag: 'T' })).tag).toBe('T');
  expect(
    (await client.patchMemberGuildSettings({ guild, member, display_name: 'Pip' })).display_name,
  ).toBe('Pip');
  await client.patchSystemAutoproxySettings({
    guild,
    autoproxy_mode: 'member',
    autoproxy_member: member,
  });
  expect((await client.getSystemAutoproxySettings({ guild })).autoproxy_member).toBe(member);
});

test.each([1, 2] as const)(
  "a v%i client's switch arrives on a GraphQL subscription",
  async (version) => {
    const { id, client } = await connect(version);
    const member = await client.createMember({ name: 'Apple' });
    const events = await server.anonymous.subscribe(
      `subscription ($id: ID!, $after: String) {
      systemEvents(systemId: $id, after: $after) { ... on SwitchLogged { switch { members { id } } } }
    }`,
      { id },
    );
    await client.createSwitch({ members: [member.id] });
    expect(await events.next()).toEqual({ switch: { members: [{ id: member.id }] } });
  },
);
