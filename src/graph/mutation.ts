import type { FieldMap, InputFieldMap, InputShapeFromFields } from '@pothos/core';
import type { RateName } from '../lib/limits.js';
import { capitalize } from '../lib/text.js';
import { builder, type Types } from './builder.js';
import type { Context } from './context.js';

export type InputBuilder = PothosSchemaTypes.InputFieldBuilder<Types, 'InputObject'>;
export type FieldBuilder<Parent> = PothosSchemaTypes.ObjectFieldBuilder<Types, Parent>;

interface MutationOptions<Fields extends InputFieldMap, Result> {
  description: string;
  open?: boolean;
  rate?: RateName;
  input?: (t: InputBuilder) => Fields;
  resolve: (input: InputShapeFromFields<Fields>, context: Context) => Promise<Result>;
  /** Resolves the payload's fields from what `resolve` returned. */
  payload: (t: FieldBuilder<Result>) => FieldMap;
}

/** Defines `name(input: NameInput!): NamePayload`. The payload is null when the mutation fails. */
export function mutation<Fields extends InputFieldMap, Result extends object | string>(
  name: string,
  { input, resolve, payload, ...options }: MutationOptions<Fields, Result>,
): void {
  const inputType = input && builder.inputType(`${capitalize(name)}Input`, { fields: input });
  const payloadType = builder.objectRef<object | string>(`${capitalize(name)}Payload`);
  builder.objectType(payloadType, { fields: (t) => payload(t as unknown as FieldBuilder<Result>) });
  builder.mutationField(name, (t) =>
    t.field({
      ...options,
      type: payloadType,
      nullable: true,
      args: inputType ? { input: t.arg({ type: inputType, required: true }) } : {},
      resolve: (_, args, context) =>
        resolve((args as { input: InputShapeFromFields<Fields> }).input, context),
    }),
  );
}

/** The resolver of a field whose value is its parent. */
export function itself<T>(parent: T): T {
  return parent;
}

/** The payload of a mutation that returns the id of what it deleted. */
export function deletedId(t: FieldBuilder<string>): FieldMap {
  return { deletedId: t.id({ resolve: itself }) };
}
