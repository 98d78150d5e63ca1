import { builder, type Types } from '../graph/builder.js';
import type { PrivateRow } from '../graph/guard-options.js';
import { GROUP_SETTINGS, MEMBER_SETTINGS, SYSTEM_SETTINGS, type PrivacyLevel } from './privacy.js';

const PrivacyEnum = builder.enumType('Privacy', {
  description:
    "PRIVATE is for the owner alone: the system's accounts and its token. Admins are strangers.",
  values: ['PUBLIC', 'PRIVATE'] as const,
});

const NOTES: Partial<Record<string, string>> = {
  visibility:
    'PRIVATE leaves it out of lists. It is still found by id, and in switches and messages.',
  front: 'The current fronters.',
  frontHistory: 'All switches, the latest included, and front time.',
  metadata: 'The creation time and message counts.',
};

interface PrivacyTypes {
  output: PothosSchemaTypes.ObjectRef<Types, PrivateRow>;
  input: PothosSchemaTypes.InputObjectRef<Types, object>;
}

function privacyTypes(owner: string, settings: readonly string[]): PrivacyTypes {
  function fieldsFor<Field>(define: (setting: string) => Field): Record<string, Field> {
    return Object.fromEntries(settings.map((setting) => [setting, define(setting)]));
  }
  const output = builder.objectRef<PrivateRow>(`${owner}Privacy`).implement({
    fields: (t) =>
      fieldsFor((setting) =>
        t.field({
          type: PrivacyEnum,
          description: NOTES[setting],
          resolve: ({ hidden }): PrivacyLevel => (hidden.includes(setting) ? 'PRIVATE' : 'PUBLIC'),
        }),
      ),
  });
  const input = builder.inputType(`${owner}PrivacyInput`, {
    description: 'An absent setting stays as it is. Everything starts PUBLIC.',
    fields: (t) => fieldsFor(() => t.field({ type: PrivacyEnum })),
  });
  return { output, input };
}

export const SystemPrivacy = privacyTypes('System', SYSTEM_SETTINGS);
export const MemberPrivacy = privacyTypes('Member', MEMBER_SETTINGS);
export const GroupPrivacy = privacyTypes('Group', GROUP_SETTINGS);
