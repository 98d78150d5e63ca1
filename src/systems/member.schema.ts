import { builder } from '../graph/builder.js';
import { connectionType, totalCount, type CountedPage } from '../graph/connection.js';
import { itself } from '../graph/mutation.js';
import { after } from '../lib/maybe-promise.js';
import { findEntry, MEMBERS } from './access.js';
import { entryFields, listArguments, REFERENCE } from './entry.schema.js';
import type { ProxyTag } from './fields.js';
import { listEntries } from './listing.js';
import { activityOfSystem, membersOfSystem, type MemberRow } from './loaders.js';
import { memberRules as rules } from './privacy.js';
import { PRIVATE_MEMBER } from './private-types.js';
import { MemberPrivacy } from './privacy.schema.js';
import { SystemType } from './system.schema.js';

const ProxyTagType = builder.objectRef<ProxyTag>('ProxyTag').implement({
  description:
    'A message that starts with the prefix and ends with the suffix is sent as the member.',
  fields: (t) => ({
    prefix: t.exposeString('prefix', { nullable: true }),
    suffix: t.exposeString('suffix', { nullable: true }),
  }),
});

export const MemberType = builder.objectRef<MemberRow>('Member').implement({
  description:
    'A member of a plural system. Anyone can look one up; what is hidden from them is null, as if unset.',
  privateType: PRIVATE_MEMBER,
  fields: (t) => ({
    ...entryFields(t),
    pronouns: t.exposeString('pronouns', { privacy: rules.pronouns, nullable: true }),
    birthday: t.exposeString('birthday', {
      privacy: rules.birthday,
      nullable: true,
      description: 'YYYY-MM-DD. The years 0001 and 0004 mean that the year is left out.',
    }),
    avatarUrl: t.exposeString('avatarUrl', { privacy: rules.avatarUrl, nullable: true }),
    proxyAvatarUrl: t.exposeString('proxyAvatarUrl', {
      privacy: rules.proxyAvatarUrl,
      nullable: true,
      description: 'Replaces the avatar on messages.',
    }),
    proxyTags: t.expose('proxyTags', {
      type: [ProxyTagType],
      privacy: rules.proxyTags,
      nullable: true,
    }),
    keepProxy: t.exposeBoolean('keepProxy', {
      privacy: rules.keepProxy,
      description: 'Whether messages keep their tags.',
    }),
    tts: t.exposeBoolean('tts', {
      privacy: rules.tts,
      description: 'Only stored, for PluralKit clients.',
    }),
    autoproxyEnabled: t.exposeBoolean('autoproxyEnabled', {
      privacy: rules.autoproxyEnabled,
      nullable: true,
      description: 'Whether the modes FRONT and LATCH may speak as this member.',
    }),
    messageCount: t.int({
      privacy: { setting: 'metadata' },
      nullable: true,
      description: 'Deleted messages included.',
      resolve: ({ id, systemId }, _, { rows }) =>
        after(
          rows.get(activityOfSystem, systemId),
          (activity) => activity.get(id)?.messageCount ?? 0,
        ),
    }),
    lastMessageAt: t.field({
      type: 'DateTime',
      privacy: { setting: 'metadata' },
      nullable: true,
      resolve: ({ id, systemId }, _, { rows }) =>
        after(rows.get(activityOfSystem, systemId), (activity) => activity.get(id)?.lastMessageAt),
    }),
    privacy: t.field({
      type: MemberPrivacy.output,
      privacy: 'owner',
      nullable: true,
      resolve: itself,
    }),
  }),
});

export const MemberConnection = connectionType<MemberRow, CountedPage<MemberRow>>(
  'Member',
  MemberType,
  totalCount,
);

builder.queryField('member', (t) =>
  t.field({
    type: MemberType,
    nullable: true,
    args: { id: t.arg.id({ required: true, description: REFERENCE }) },
    resolve: (_, { id }, { rows }) => findEntry(rows, MEMBERS, id),
  }),
);

builder.prismaObjectField(SystemType, 'members', (t) =>
  t.field({
    type: MemberConnection,
    privacy: { setting: 'memberList' },
    nullable: true,
    description: 'Only the owner gets those whose visibility is PRIVATE.',
    args: listArguments(t.arg),
    resolve: ({ id }, args, { rows, viewer }) =>
      after(rows.get(membersOfSystem, id), (members) =>
        listEntries(members, viewer.owns(id), args),
      ),
  }),
);
