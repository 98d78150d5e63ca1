import { beforeAll, describe, expect, test } from 'vitest';
import { useServer } from '../support/server.js';
import {
  createCommunity,
  get,
  invalid,
  OK,
  post,
  UNAUTHORIZED,
  UNKNOWN_ID,
  type Community,
} from './community.js';

const server = useServer();
let community: Community;
beforeAll(async () => void (community = await createCommunity(server)));

describe('guild settings', () => {
  const DOMAINS = {
    prefix: 'prefix',
    autorole: 'autorole',
    modlogchannel: 'modlog',
    voicelogchannel: 'voicelog',
    joinmessagechannel: 'joinmsg',
    joinmessagetext: 'joinmsg',
    leavemessagechannel: 'leavemsg',
    leavemessagetext: 'leavemsg',
  };
  const FIELDS = Object.keys(DOMAINS);
  const each = (value: unknown) => Object.fromEntries(FIELDS.map((field) => [field, value]));
  const save = (body: unknown, by = community.owner) =>
    post(by, `${community.path}/settings`, body);
  const read = () => get(community.member, `${community.path}/settings`);

  test('each field is set, left alone by "" and null, and reset by itself', async () => {
    const values: Record<string, string> = {
      prefix: '!',
      autorole: await community.role(),
      modlogchannel: await community.channel(),
      voicelogchannel: await community.channel(),
      joinmessagechannel: await community.channel(),
      joinmessagetext: 'Welcome, [user]!',
      leavemessagechannel: await community.channel({ type: 'NEWS' }),
      leavemessagetext: 'Goodbye, [user].',
    };
    const { perms, ...unset } = await read();
    expect(unset).toEqual(each(''));
    for (const body of [values, each(''), each(null), { perms: {}, unknown: 1 }]) {
      expect(await save(body)).toEqual(OK);
      expect(await read()).toEqual({ ...values, perms });
    }
    for (const field of FIELDS) {
      expect(await save({ [field]: '__RESET__' })).toEqual(OK);
      values[field] = '';
      expect(await read()).toEqual({ ...values, perms });
    }
  });

  test.each([...new Set(Object.values(DOMAINS))])(
    'sp.guild.config.%s opens its own fields and no other',
    async (domain) => {
      const deputy = await community.join();
      await community.role([`+sp.guild.config.${domain}`], [deputy]);
      for (const [field, needed] of Object.entries(DOMAINS)) {
        const answer = await save({ [field]: '__RESET__' }, deputy);
        expect(answer, field).toEqual(needed === domain ? OK : UNAUTHORIZED);
      }
    },
  );

  test('a refusal names the field and changes nothing', async () => {
    const deputy = await community.join();
    await community.role(['+sp.guild.config.*', '-sp.guild.config.voicelog'], [deputy]);
    const refusals: [object, object][] = [
      [{ voicelogchannel: community.channelId }, UNAUTHORIZED],
      [{ modlogchannel: await server.channel() }, invalid('modlogchannel')],
      [{ modlogchannel: await community.channel({ type: 'VOICE' }) }, invalid('modlogchannel')],
      [{ joinmessagechannel: 'general' }, invalid('joinmessagechannel')],
      [{ leavemessagetext: 'x'.repeat(2001) }, invalid('leavemessagetext')],
      [{ autorole: 7 }, invalid('autorole')],
      [{ autorole: community.guildId }, invalid('autorole')],
      [
        { autorole: community.moderatorRoleId },
        { code: 400, message: 'The autorole must be below your highest role.' },
      ],
    ];
    const before = await read();
    for (const [fields, error] of refusals) {
      expect(await save({ prefix: '?', ...fields }, deputy)).toEqual(error);
    }
    expect(await read()).toEqual(before);
  });
});

describe('permission rules', () => {
  const apply = (body: unknown) => post(community.owner, `${community.path}/permissions`, body);
  const read = () => get(community.member, `${community.path}/permissions`);

  test('a guild without rules has an empty map', async () => {
    expect(await get(server.admin, `/api/guilds/${server.homeGuildId}/permissions`)).toEqual({});
  });

  test('`roles` and `role_ids` are united, and the opposite rule removes a rule', async () => {
    const [first, second] = [await community.role(), await community.role()];
    const targets = { roles: [first], role_ids: [first, second] };
    const before = await read();
    for (const perm of ['+SP.Guild.Mod.Kick', '+sp.guild.mod.kick']) {
      expect(await apply({ perm, ...targets })).toEqual(OK);
      const rules = ['+sp.guild.mod.kick'];
      expect(await read()).toEqual({ ...before, [first]: rules, [second]: rules });
    }
    expect(await apply({ perm: '-sp.guild.mod.kick', ...targets })).toEqual(OK);
    expect(await read()).toEqual(before);
  });

  test('a bad rule or role is 400 and changes nothing', async () => {
    const roles = [community.moderatorRoleId];
    const before = await read();
    for (const perm of [undefined, '', 'sp.chat.say', '+sp.*', '+sp.game', '+sp.chat.a,+sp.*']) {
      expect(await apply({ perm, roles }), perm).toEqual(invalid('perm'));
    }
    for (const ids of [undefined, [], [7], 'all', [...roles, UNKNOWN_ID], [server.homeGuildId]]) {
      expect(await apply({ perm: '+sp.chat.say', role_ids: ids })).toEqual(invalid('role_ids'));
    }
    expect(await read()).toEqual(before);
  });

  test("a member's rules are their roles', then the defaults", async () => {
    const { member, moderator, path } = community;
    expect(await get(member, `${path}/${moderator.id}/permissions`)).toEqual({
      permissions: ['+sp.guild.mod.*', '+sp.etc.*', '+sp.chat.*'],
    });
  });

  test('a member is allowed 15 domains, the owner 32 and a server admin 33', async () => {
    const { member, owner, path } = community;
    const users = [member, owner, await community.join(server.admin)];
    const lists = await Promise.all(
      users.map(({ id }) => get(member, `${path}/${id}/permissions/allowed`)),
    );
    expect(lists.map(({ n }) => n)).toEqual([15, 32, 33]);
    expect(lists[0].data.slice(0, 3)).toEqual(['sp.etc.help', 'sp.etc.info', 'sp.chat.say']);
  });
});
