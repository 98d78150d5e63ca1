// The fields and arguments that members and groups share.
import type { FieldMap, InputFieldMap, InputFieldRef } from '@pothos/core';
import { builder, type Types } from '../graph/builder.js';
import { pageArguments } from '../graph/connection.js';
import type { FieldBuilder, InputBuilder } from '../graph/mutation.js';
import { systemOf } from './access.js';
import { MAX_ENTRIES_PAGE, type ListArguments } from './listing.js';
import { entryRules as rules, type Entry } from './privacy.js';
import { COLOR, IMAGE_URL, SystemType } from './system.schema.js';

export const REFERENCE = 'A short id, in any case and with any dashes, or a UUID.';

export function entryFields(builderForRow: unknown): FieldMap {
  const t = builderForRow as FieldBuilder<Entry>;
  return {
    id: t.exposeID('id', { privacy: 'public', description: 'Five letters, or six if imported.' }),
    uuid: t.exposeID('uuid', { privacy: 'public' }),
    system: t.field({ type: SystemType, privacy: 'public', resolve: systemOf }),
    name: t.exposeString('name', {
      privacy: rules.name,
      description:
        'While `privacy.name` is PRIVATE, all but the owner get the display name here. Without a display name, they get the real one.',
    }),
    displayName: t.exposeString('displayName', { privacy: rules.displayName, nullable: true }),
    description: t.exposeString('description', { privacy: rules.description, nullable: true }),
    color: t.exposeString('color', { privacy: rules.color, nullable: true, description: COLOR }),
    bannerUrl: t.exposeString('bannerUrl', { privacy: rules.bannerUrl, nullable: true }),
    createdAt: t.expose('createdAt', {
      type: 'DateTime',
      privacy: rules.createdAt,
      nullable: true,
    }),
  };
}

export function entryInput(t: InputBuilder, isNew: boolean): InputFieldMap {
  return {
    name: t.string({
      required: isNew,
      description: 'Up to 100 characters, not blank. Need not be unique.',
    }),
    displayName: t.string({ description: 'Up to 100 characters.' }),
    description: t.string({ description: 'Up to 1000 characters.' }),
    color: t.string({ description: COLOR }),
    bannerUrl: t.string({ description: IMAGE_URL }),
  };
}

const ListOrder = builder.enumType('ListOrder', {
  description: 'Sorts members or groups by the values that the viewer may see.',
  values: {
    CREATED: { description: 'Oldest first. Those whose creation time is hidden come last.' },
    NAME: {},
  } as const,
});

type ListArgumentRefs = {
  [Name in keyof ListArguments]-?: InputFieldRef<Types, ListArguments[Name] | undefined>;
};

export function listArguments(arg: FieldBuilder<unknown>['arg']): ListArgumentRefs {
  return {
    ...pageArguments(arg, MAX_ENTRIES_PAGE),
    search: arg.string({
      description: 'Part of a name or display name that the viewer may see, in any case.',
    }),
    orderBy: arg({ type: ListOrder, description: 'CREATED if absent.' }),
    descending: arg.boolean(),
  } as never;
}
