import type { FieldMap, InputFieldMap } from '@pothos/core';
import { UserType } from '../accounts/user.schema.js';
import { ViewerType } from '../accounts/viewer.schema.js';
import type { System } from '../db/models.js';
import { builder } from '../graph/builder.js';
import { itself, mutation, type FieldBuilder, type InputBuilder } from '../graph/mutation.js';
import { findSystem, findSystemOfAccount, loadSystem } from './access.js';
import { systemRules as rules } from './privacy.js';
import { PRIVATE_SYSTEM } from './private-types.js';
import { SystemPrivacy } from './privacy.schema.js';
import { SystemSettingsInput, SystemSettingsType } from './settings.schema.js';
import { createSystem, rotateSystemToken, updateSystem } from './systems.js';

export const COLOR = 'Six hex digits, without "#".';
export const IMAGE_URL =
  'An http or https URL of up to 256 characters. The server never fetches it.';

export const SystemType = builder.prismaObject('System', {
  description:
    'A plural system. Anyone can look one up; what is hidden from them is null, as if unset.',
  privateType: PRIVATE_SYSTEM,
  fields: (t) => ({
    id: t.exposeID('id', { privacy: 'public', description: 'Five letters, or six if imported.' }),
    uuid: t.exposeID('uuid', { privacy: 'public' }),
    name: t.exposeString('name', { privacy: rules.name, nullable: true }),
    description: t.exposeString('description', { privacy: rules.description, nullable: true }),
    tag: t.exposeString('tag', {
      privacy: rules.tag,
      nullable: true,
      description: 'Follows the name on proxied messages.',
    }),
    pronouns: t.exposeString('pronouns', { privacy: rules.pronouns, nullable: true }),
    color: t.exposeString('color', { privacy: rules.color, nullable: true, description: COLOR }),
    avatarUrl: t.exposeString('avatarUrl', { privacy: rules.avatarUrl, nullable: true }),
    bannerUrl: t.exposeString('bannerUrl', { privacy: rules.bannerUrl, nullable: true }),
    createdAt: t.expose('createdAt', { type: 'DateTime', privacy: 'public' }),
    settings: t.field({ type: SystemSettingsType, privacy: 'public', resolve: itself }),
    privacy: t.field({
      type: SystemPrivacy.output,
      privacy: 'owner',
      nullable: true,
      resolve: itself,
    }),
    viewerIsOwner: t.boolean({
      privacy: 'public',
      resolve: ({ id }, _, { viewer }) => viewer.owns(id),
    }),
  }),
});

builder.queryFields((t) => ({
  system: t.field({
    type: SystemType,
    nullable: true,
    args: {
      id: t.arg.id({
        required: true,
        description: 'A short id, in any case and with any dashes, or a UUID.',
      }),
    },
    resolve: (_, { id }, { rows }) => findSystem(rows, id),
  }),
  systemByAccount: t.field({
    type: SystemType,
    nullable: true,
    args: {
      accountId: t.arg.id({ required: true, description: "A user's id, or a linked outside one." }),
    },
    resolve: (_, { accountId }, { rows }) => findSystemOfAccount(rows, accountId),
  }),
}));

builder.objectField(ViewerType, 'system', (t) =>
  t.field({
    type: SystemType,
    nullable: true,
    description: 'The system that the viewer owns, if any.',
    resolve: ({ systemId }, _, { rows }) => loadSystem(rows, systemId),
  }),
);

builder.prismaObjectField(UserType, 'system', (t) =>
  t.field({
    type: SystemType,
    nullable: true,
    description: 'Null if the account has none. The link is public, as in PluralKit.',
    resolve: ({ systemId }, _, { rows }) => loadSystem(rows, systemId),
  }),
);

export function systemPayload(t: FieldBuilder<System>): FieldMap {
  return { system: t.field({ type: SystemType, resolve: itself }) };
}

function systemInput(t: InputBuilder): InputFieldMap {
  return {
    name: t.string({ description: 'Up to 100 characters.' }),
    description: t.string({ description: 'Up to 1000 characters.' }),
    tag: t.string({ description: 'Up to 79 characters.' }),
    pronouns: t.string({ description: 'Up to 100 characters.' }),
    color: t.string({ description: COLOR }),
    avatarUrl: t.string({ description: IMAGE_URL }),
    bannerUrl: t.string({ description: IMAGE_URL }),
    privacy: t.field({ type: SystemPrivacy.input }),
    settings: t.field({ type: SystemSettingsInput }),
  };
}

mutation('createSystem', {
  description: 'For an account that has no system yet.',
  input: systemInput,
  resolve: (input, context) => createSystem(context, input),
  payload: (t) => ({
    system: t.expose('system', { type: SystemType }),
    token: t.string({
      nullable: true,
      description: 'The system token, shown only now. Null when the request used an API token.',
      resolve: ({ token }, _, { viewer }) => (viewer.identity.kind === 'session' ? token : null),
    }),
  }),
});

mutation('updateSystem', {
  description: "Changes the viewer's system. Blank text is stored as null.",
  input: systemInput,
  resolve: (input, context) => updateSystem(context, input),
  payload: systemPayload,
});

mutation('rotateSystemToken', {
  description:
    "Replaces the token of the viewer's system, and ends the old one's subscriptions. Needs a login.",
  resolve: (_, context) => rotateSystemToken(context),
  payload: (t) => ({
    system: t.expose('system', { type: SystemType }),
    token: t.exposeString('token', { description: 'Shown only now.' }),
  }),
});
