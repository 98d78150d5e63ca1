import type { FieldMap, InputFieldMap } from '@pothos/core';
import { builder } from '../graph/builder.js';
import {
  deletedId,
  itself,
  mutation,
  type FieldBuilder,
  type InputBuilder,
} from '../graph/mutation.js';
import { entryInput } from './entry.schema.js';
import type { MemberRow } from './loaders.js';
import { MemberType } from './member.schema.js';
import { createMember, deleteMember, updateMember, updateMembers } from './members.js';
import { MemberPrivacy } from './privacy.schema.js';
import { IMAGE_URL } from './system.schema.js';

const ProxyTagInput = builder.inputType('ProxyTagInput', {
  description:
    'Each half has up to 100 characters, and spaces count. A tag with neither is dropped.',
  fields: (t) => ({ prefix: t.string(), suffix: t.string() }),
});

function memberInput(t: InputBuilder, isNew: boolean): InputFieldMap {
  return {
    ...entryInput(t, isNew),
    pronouns: t.string({ description: 'Up to 100 characters.' }),
    birthday: t.string({ description: 'YYYY-MM-DD. Use the year 0004 to leave the year out.' }),
    avatarUrl: t.string({ description: IMAGE_URL }),
    proxyAvatarUrl: t.string({ description: IMAGE_URL }),
    proxyTags: t.field({ type: [ProxyTagInput], description: 'Replaces the list. Up to 100.' }),
    firstProxyTag: t.field({
      type: ProxyTagInput,
      description:
        'Patches or creates the first tag and keeps the others. Ignored beside `proxyTags`.',
    }),
    keepProxy: t.boolean(),
    tts: t.boolean(),
    autoproxyEnabled: t.boolean(),
    privacy: t.field({ type: MemberPrivacy.input }),
  };
}

export function memberPayload(t: FieldBuilder<MemberRow>): FieldMap {
  return { member: t.field({ type: MemberType, resolve: itself }) };
}

mutation('createMember', {
  description: "Adds a member to the viewer's system, which holds up to 1000.",
  input: (t) => memberInput(t, true),
  resolve: (input, context) => createMember(context, input),
  payload: memberPayload,
});

mutation('updateMember', {
  description: 'For the owner. Blank text is stored as null.',
  input: (t) => ({ ...memberInput(t, false), id: t.id({ required: true }) }),
  resolve: (input, context) => updateMember(context, input),
  payload: memberPayload,
});

const MemberPatchInput = builder.inputType('MemberPatchInput', {
  fields: (t) => ({ ...memberInput(t, false), id: t.id({ required: true }) }),
});

mutation('updateMembers', {
  description: "Changes many of the viewer's members: all of them, or none.",
  input: (t) => ({ members: t.field({ type: [MemberPatchInput], required: true }) }),
  resolve: ({ members }, context) => updateMembers(context, members),
  payload: (t) => ({
    members: t.field({ type: [MemberType], description: 'In the order given.', resolve: itself }),
  }),
});

mutation('deleteMember', {
  description:
    'For the owner. Past switches stay, without the member; messages keep the name they were sent under.',
  input: (t) => ({ id: t.id({ required: true }) }),
  resolve: ({ id }, context) => deleteMember(context, id),
  payload: deletedId,
});
