// Builds requests from the schema itself, so that a new field is tried without anyone listing it.
import {
  getNamedType,
  getNullableType,
  isEnumType,
  isInputObjectType,
  isLeafType,
  isListType,
  isNonNullType,
  type GraphQLField,
  type GraphQLInputType,
} from 'graphql';
import { schema } from '../../src/schema.js';

const SCALARS: Record<string, string> = {
  Int: '1',
  Float: '1',
  Boolean: 'true',
  DateTime: '"2020-01-01T00:00Z"',
};

function required(inputs: readonly { name: string; type: GraphQLInputType }[]): string {
  return inputs
    .filter(({ type }) => isNonNullType(type))
    .map(({ name, type }) => `${name}: ${sample(type)}`)
    .join(', ');
}

function sample(input: GraphQLInputType): string {
  const type = getNullableType(input);
  if (isListType(type)) return '[]';
  if (isEnumType(type)) return type.getValues()[0].name;
  if (isInputObjectType(type)) return `{ ${required(Object.values(type.getFields()))} }`;
  return SCALARS[getNamedType(type).name] ?? '"1"';
}

export function leadsOn(field: GraphQLField<any, any>) {
  return !isLeafType(getNamedType(field.type));
}

/** The field with valid arguments and, where it needs one, a selection. */
export function selectionOf(field: GraphQLField<any, any>) {
  const args = required(field.args);
  return `${field.name}${args && `(${args})`}${leadsOn(field) ? ' { __typename }' : ''}`;
}

export function fieldsOf(type: string): GraphQLField<any, any>[] {
  return Object.values((schema.getType(type) as any).getFields());
}
