import { z } from 'zod';
import { userById } from '../accounts/loaders.js';
import type { GuildMember } from '../db/models.js';
import type { Context } from '../graph/context.js';
import { found } from '../graph/errors.js';
import { optionalText, validate } from '../graph/validation.js';
import { unique } from '../lib/collections.js';
import { writeGuild, type GuildWrite } from './access.js';
import { gainFrom, holderOf, type GainCheck } from './gains.js';
import { accessOf, type GuildAccess } from './guild-access.js';
import { rolesById } from './loaders.js';

export interface MemberKey {
  guildId: string;
  userId: string;
}

/** Null for an unknown user. The user need not be a member. */
export async function accessOfUser(
  { rows }: Context,
  { guildId, userId }: MemberKey,
): Promise<GuildAccess | null> {
  const user = await rows.get(userById, userId);
  return user && accessOf(rows, guildId, user);
}

/** Saves what `decide` returns. Anyone but the actor must rank below the actor. */
function changeMember(
  context: Context,
  { guildId, userId }: MemberKey,
  decide: (guildWrite: GuildWrite, member: GuildMember) => Partial<GuildMember>,
): Promise<GuildMember> {
  return writeGuild(context, guildId, async (guildWrite) => {
    const { tx, access, actor } = guildWrite;
    const target = access.member && (await accessOfUser(context, { guildId, userId }));
    const member = found(target?.member, 'GuildMember', ['input', 'userId']);
    const data = decide(guildWrite, member);
    if (userId !== actor.id) access.requireAbove(target?.rank ?? Infinity, 'The member');
    tx.emit({ type: 'GuildMemberUpdated', guildId, userId });
    return tx.prisma.guildMember.update({ where: { guildId_userId: { guildId, userId } }, data });
  });
}

const nicknameRule = z.object({ nickname: optionalText(32) });

export function setNickname(context: Context, input: MemberKey): Promise<GuildMember> {
  return changeMember(context, input, ({ access, actor }) => {
    access.require(actor.id === input.userId ? 'CHANGE_NICKNAME' : 'MANAGE_NICKNAMES');
    return { nickname: validate(nicknameRule, input).nickname ?? null };
  });
}

export function changeRoles(
  context: Context,
  input: MemberKey & { roleIds: string[] },
  change: 'grant' | 'revoke',
  checkGain: GainCheck,
): Promise<GuildMember> {
  return changeMember(context, input, ({ access }, member) => {
    access.require('MANAGE_ROLES');
    const { guild } = access;
    const roles = rolesById(guild);
    input.roleIds.forEach((id, index) => {
      const role = found(id === input.guildId ? null : roles.get(id), 'Role', [
        'input',
        'roleIds',
        index,
      ]);
      access.requireAbove(role.position, 'The role');
      if (change === 'grant') access.requireBits(role.permissions);
    });
    const granted = change === 'grant' ? unique(input.roleIds) : [];
    // Each by itself too, since the roles that now outweigh it can be taken away.
    for (const id of granted) checkGain(access, gainFrom(guild, id));
    const kept = member.roleIds.filter((id) => roles.has(id) && !input.roleIds.includes(id));
    const roleIds = [...kept, ...granted];
    checkGain(access, { before: holderOf(guild, member.roleIds), after: holderOf(guild, roleIds) });
    return { roleIds };
  });
}
