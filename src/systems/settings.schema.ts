import type { FieldMap } from '@pothos/core';
import type { System } from '../db/models.js';
import { builder } from '../graph/builder.js';
import { limits } from '../lib/limits.js';
import { systemRules as rules } from './privacy.js';
import { PRIVATE_SYSTEM } from './private-types.js';

const ProxySwitchMode = builder.enumType('ProxySwitchMode', {
  description: 'What a message by a member who is not fronting does to the front.',
  values: {
    OFF: { description: 'Nothing.' },
    NEW: { description: 'Logs a switch to the member.' },
    ADD: { description: 'Adds the member to the latest switch.' },
  } as const,
});

const IdPadding = builder.enumType('IdPadding', { values: ['OFF', 'LEFT', 'RIGHT'] as const });

const STORED = 'Only stored, for PluralKit clients.';
const LATCH_TIMEOUT = 'In seconds. Null is 6 hours, and 0 is never.';
const NAME_FORMAT = 'The template for proxy names. Null is "{name} {tag}".';

export const SystemSettingsType = builder.objectRef<System>('SystemSettings').implement({
  privateType: PRIVATE_SYSTEM,
  fields: (t) => {
    const storedForAll = (
      name: 'pingsEnabled' | 'proxyErrorMessageEnabled' | 'idDisplaySplit' | 'idDisplayCaps',
    ): FieldMap[string] => t.exposeBoolean(name, { privacy: rules[name], description: STORED });
    const storedForOwner = (
      name: 'memberDefaultPrivate' | 'groupDefaultPrivate' | 'showPrivateInfo' | 'cardShowColorHex',
    ): FieldMap[string] =>
      t.exposeBoolean(name, { privacy: rules[name], nullable: true, description: STORED });
    return {
      timeZone: t.exposeString('timeZone', {
        privacy: rules.timeZone,
        description: 'As it was entered.',
      }),
      caseSensitiveProxyTags: t.exposeBoolean('caseSensitiveProxyTags', {
        privacy: rules.caseSensitiveProxyTags,
      }),
      latchTimeout: t.exposeInt('latchTimeout', {
        privacy: rules.latchTimeout,
        nullable: true,
        description: LATCH_TIMEOUT,
      }),
      proxySwitch: t.expose('proxySwitch', { type: ProxySwitchMode, privacy: rules.proxySwitch }),
      nameFormat: t.exposeString('nameFormat', {
        privacy: rules.nameFormat,
        nullable: true,
        description: NAME_FORMAT,
      }),
      memberLimit: t.int({
        privacy: 'owner',
        nullable: true,
        resolve: () => limits.membersPerSystem,
      }),
      groupLimit: t.int({
        privacy: 'owner',
        nullable: true,
        resolve: () => limits.groupsPerSystem,
      }),
      pingsEnabled: storedForAll('pingsEnabled'),
      proxyErrorMessageEnabled: storedForAll('proxyErrorMessageEnabled'),
      idDisplaySplit: storedForAll('idDisplaySplit'),
      idDisplayCaps: storedForAll('idDisplayCaps'),
      idListPadding: t.expose('idListPadding', {
        type: IdPadding,
        privacy: rules.idListPadding,
        description: STORED,
      }),
      memberDefaultPrivate: storedForOwner('memberDefaultPrivate'),
      groupDefaultPrivate: storedForOwner('groupDefaultPrivate'),
      showPrivateInfo: storedForOwner('showPrivateInfo'),
      cardShowColorHex: storedForOwner('cardShowColorHex'),
      descriptionTemplates: t.exposeStringList('descriptionTemplates', {
        privacy: rules.descriptionTemplates,
        nullable: true,
        description: STORED,
      }),
    };
  },
});

export const SystemSettingsInput = builder.inputType('SystemSettingsInput', {
  fields: (t) => ({
    timeZone: t.string({ description: 'Up to 100 characters. Null is "UTC".' }),
    caseSensitiveProxyTags: t.boolean(),
    latchTimeout: t.int({ description: LATCH_TIMEOUT }),
    proxySwitch: t.field({ type: ProxySwitchMode }),
    nameFormat: t.string({ description: NAME_FORMAT }),
    pingsEnabled: t.boolean(),
    proxyErrorMessageEnabled: t.boolean(),
    idDisplaySplit: t.boolean(),
    idDisplayCaps: t.boolean(),
    idListPadding: t.field({ type: IdPadding }),
    memberDefaultPrivate: t.boolean(),
    groupDefaultPrivate: t.boolean(),
    showPrivateInfo: t.boolean(),
    cardShowColorHex: t.boolean(),
    descriptionTemplates: t.stringList({ description: 'Up to 3, of 1000 characters each.' }),
  }),
});
