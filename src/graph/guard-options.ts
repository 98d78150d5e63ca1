/* eslint-disable @typescript-eslint/no-namespace, @typescript-eslint/no-unused-vars -- Pothos's options are extended by merging its declarations. */
import type { FieldNullability, InputFieldMap, SchemaTypes, TypeParam } from '@pothos/core';
import type { RateName } from '../lib/limits.js';

/** A row that belongs to a plural system. `hidden` names its settings that are private. */
export interface PrivateRow {
  id: string;
  systemId?: string;
  hidden: readonly string[];
}

export type PrivacyRule<Row = never> =
  | 'public'
  | 'owner'
  | {
      /** Strangers get null while this setting is private... */
      setting: string;
      /** ...or, given this, a stand-in. */
      standIn?: (row: Row) => unknown;
    };

declare global {
  export namespace PothosSchemaTypes {
    export interface BaseTypeOptions<Types extends SchemaTypes = SchemaTypes> {
      /** Its values are PrivateRows with these settings, and each field must declare `privacy`. */
      privacySettings?: readonly string[];
      /** Viewers who are not admitted can reach it, so it lets them on through `open` fields only. */
      entrance?: boolean;
    }

    export interface FieldOptions<
      Types extends SchemaTypes = SchemaTypes,
      ParentShape = unknown,
      Type extends TypeParam<Types> = TypeParam<Types>,
      Nullable extends FieldNullability<Type> = FieldNullability<Type>,
      Args extends InputFieldMap = InputFieldMap,
      ResolveShape = unknown,
      ResolveReturnShape = unknown,
    > {
      privacy?: PrivacyRule<ParentShape>;
      /** Works without admission: with a bad credential, or unauthorized on a closed server. */
      open?: boolean;
      /** Each use takes a point of this rate. Mutations take one of `write` anyway. */
      rate?: RateName;
    }
  }
}
