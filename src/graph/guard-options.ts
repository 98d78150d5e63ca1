/* eslint-disable @typescript-eslint/no-namespace, @typescript-eslint/no-unused-vars -- Pothos's options are extended by merging its declarations. */
import type { FieldNullability, InputFieldMap, SchemaTypes, TypeParam } from '@pothos/core';
import type { Rows } from '../events/rows.js';
import type { RateName } from '../lib/limits.js';
import type { MaybePromise } from '../lib/maybe-promise.js';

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

/** For a type whose values are PrivateRows. */
export interface PrivateType {
  settings: readonly string[];
  /** The row as it is now, or null if it is gone. */
  reload(rows: Rows, row: PrivateRow): MaybePromise<PrivateRow | null>;
}

declare global {
  export namespace PothosSchemaTypes {
    export interface BaseTypeOptions<Types extends SchemaTypes = SchemaTypes> {
      /** With this, each field must declare `privacy`. */
      privateType?: PrivateType;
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
