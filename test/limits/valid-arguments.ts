import {
  getNullableType,
  isEnumType,
  isInputObjectType,
  isListType,
  isNonNullType,
  type GraphQLArgument,
  type GraphQLInputField,
  type GraphQLInputType,
} from 'graphql';
import { UPLOAD } from '../ops/samples.js';
import { PASSWORD } from '../support/server.js';
import { OUTSIDE_ID, SOME_TIME, type World } from './world.js';

const BY_TYPE: Record<string, unknown> = { Int: 1, Float: 1, Boolean: false, DateTime: SOME_TIME };

const IMPORT_FILE = { tuppers: [{ id: 1, name: 'Plum', brackets: ['[', ']'] }], groups: [] };

/** The id that a name such as "deleteMember" or "roleIds" asks for. */
function idNamed(name: string, { ids }: World) {
  const kinds = Object.keys(ids).filter((kind) => name.toLowerCase().includes(kind));
  const endOf = (kind: string) => name.toLowerCase().lastIndexOf(kind);
  return ids[kinds.sort((a, b) => endOf(b) - endOf(a))[0] as keyof typeof ids];
}

function textFor(name: string, field: string, world: World) {
  const { ids } = world;
  const byName: Record<string, string> = {
    ...UPLOAD,
    accountId: OUTSIDE_ID,
    birthday: '2000-01-01',
    code: ids.invite,
    color: 'ff0000',
    emoji: '🌳',
    nameFormat: '{name}',
    password: PASSWORD,
    old: PASSWORD,
    new: PASSWORD,
    replyToId: ids.message,
    rule: '+sp.chat.*',
    shortcode: ids.emote,
    targetId: ids.user,
    timeZone: 'UTC',
    username: 'bob',
  };
  if (name in byName) return byName[name];
  if (name.endsWith('Url')) return 'https://localhost/a.png';
  return /(^id|Ids?)$/.test(name) ? idNamed(name === 'id' ? field : name, world) : 'text';
}

function valueFor(type: GraphQLInputType, name: string, field: string, world: World): unknown {
  const bare = getNullableType(type);
  if (isListType(bare)) return [valueFor(bare.ofType, name, field, world)];
  if (isEnumType(bare)) return bare.getValues()[name === 'deny' ? 1 : 0].name;
  if (isInputObjectType(bare)) return valuesFor(Object.values(bare.getFields()), field, world);
  return BY_TYPE[String(bare)] ?? textFor(name, field, world);
}

/** These exclude others or need a page before them. */
const LEFT_OUT = ['after', 'before', 'last', 'to', 'firstProxyTag', 'parentId', 'afkChannelId'];

function valuesFor(
  inputs: readonly (GraphQLArgument | GraphQLInputField)[],
  field: string,
  world: World,
): Record<string, any> {
  return Object.fromEntries(
    inputs.map(({ name, type }) => [
      name,
      LEFT_OUT.includes(name) && !isNonNullType(type)
        ? undefined
        : valueFor(type, name, field, world),
    ]),
  );
}

/** Where the names alone do not lead to a request that succeeds. */
function exceptions({ ids, users }: World): Record<string, Record<string, unknown>> {
  const { admin, bob, outsider, partner, muted, banned } = users;
  const againstAuthor = { messageId: ids.pinned, userId: undefined };
  const againstUser = { messageId: undefined };
  const outside = { channelId: OUTSIDE_ID, senderId: OUTSIDE_ID, guildId: OUTSIDE_ID };
  return {
    acceptSystemInvitation: { as: outsider },
    banUser: againstAuthor,
    createChannel: { type: 'TEXT' },
    createEmote: { shortcode: 'new' },
    createSystem: { as: outsider },
    deleteAccount: { as: outsider },
    deleteGuild: { id: ids.club },
    deleteSystemInvitation: { userId: outsider.id },
    importSystem: { base64: undefined, file: JSON.stringify(IMPORT_FILE) },
    joinGuild: { as: outsider },
    kickUser: againstUser,
    leaveGuild: { as: bob, id: ids.club },
    linkExternalAccount: { accountId: '400000000000000002' },
    muteUser: { ...againstUser, durationSeconds: 600 },
    recordExternalMessage: {
      ...outside,
      id: '400000000000000003',
      originalId: '400000000000000004',
    },
    register: { username: 'newcomer' },
    removeReaction: { messageId: ids.pinned, userId: admin.id },
    reportUser: againstAuthor,
    restoreGuildBackup: { base64: undefined },
    setMessageMember: { id: ids.message },
    setWelcomeInvite: { guildId: ids.club },
    transferGuild: { id: ids.club, ownerId: bob.id },
    unbanUser: { userId: banned.id },
    unlinkAccount: { userId: partner.id },
    unmuteUser: { userId: muted.id },
    unpinMessage: { id: ids.pinned },
    updateAutoproxy: { mode: 'MEMBER' },
    updateModerationSettings: { prefix: '!' },
    updateUser: { id: admin.id, authorized: undefined, isAdmin: true },
  };
}

/** A client and arguments with which the field succeeds. */
export function validCall(field: { name: string; args: readonly GraphQLArgument[] }, world: World) {
  const { as = world.users.admin, ...changes } = exceptions(world)[field.name] ?? {};
  const variables = valuesFor(field.args, field.name, world);
  Object.assign(variables.input ?? variables, changes);
  return { client: as as World['users']['admin'], variables };
}
