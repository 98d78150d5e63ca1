import {
  defaultFieldResolver,
  getNamedType,
  getNullableType,
  isLeafType,
  isListType,
  isNonNullType,
  isObjectType,
  type GraphQLField,
  type GraphQLObjectType,
  type GraphQLSchema,
} from 'graphql';
import { isRecord } from '../lib/collections.js';
import type { RateName } from '../lib/limits.js';
import { after } from '../lib/maybe-promise.js';
import { isStorable } from '../lib/text.js';
import { spend, type Context } from './context.js';
import { invalidField, type FieldPath } from './errors.js';
import type { PrivacyRule, PrivateRow, PrivateType } from './guard-options.js';
import {
  checkedPrivacyRule,
  describePrivacy,
  withPrivacy,
  type Resolver,
} from './privacy-guard.js';

type Field = GraphQLField<unknown, Context, Record<string, unknown>>;

interface Declared {
  privateType?: PrivateType;
  entrance?: boolean;
  privacy?: PrivacyRule<PrivateRow>;
  open?: boolean;
  rate?: RateName;
}

/** The guard options that a type or field was defined with. */
export function declaredOn(element: Field | GraphQLObjectType): Declared {
  return element.extensions.pothosOptions ?? {};
}

export function checkStorable(value: unknown, path: FieldPath = []): void {
  if (typeof value === 'string' && !isStorable(value)) {
    throw invalidField(path, 'must not hold U+0000 or half a surrogate pair');
  }
  if (Array.isArray(value)) value.forEach((item, index) => checkStorable(item, [...path, index]));
  else if (isRecord(value)) for (const key in value) checkStorable(value[key], [...path, key]);
}

function withAdmission(resolve: Resolver, answersNull: boolean): Resolver {
  return (source, args, context, info) => {
    if (answersNull && context.viewer.standing !== 'admitted') return null;
    context.viewer.requireAdmission();
    return resolve(source, args, context, info);
  };
}

function withRate(resolve: Resolver, rate: RateName): Resolver {
  return async (source, args, context, info) => {
    await context.services.rateLimiter.consume(rate, context.address);
    return resolve(source, args, context, info);
  };
}

function withStorableArguments(resolve: Resolver): Resolver {
  return (source, args, context, info) => {
    checkStorable(args);
    return resolve(source, args, context, info);
  };
}

/** The cost estimate cannot know how long a plain list is, so lists also pay as they run. */
function withBudget(resolve: Resolver): Resolver {
  return (source, args, context, info) =>
    after(resolve(source, args, context, info), (items) => {
      if (Array.isArray(items)) spend(context, items.length);
      return items;
    });
}

function guardField(schema: GraphQLSchema, type: GraphQLObjectType, field: Field): void {
  const { open, rate, privacy: rule } = declaredOn(field);
  const { entrance, privateType } = declaredOn(type);
  const isMutation = type === schema.getMutationType();
  const isRoot = isMutation || type === schema.getQueryType();
  const leadsOn = !isLeafType(getNamedType(field.type));
  const privacy = checkedPrivacyRule(`${type.name}.${field.name}`, field.type, rule, privateType);

  let resolve: Resolver = field.resolve ?? defaultFieldResolver;
  if (leadsOn && isListType(getNullableType(field.type))) resolve = withBudget(resolve);
  if (field.args.length > 0) resolve = withStorableArguments(resolve);
  if (privateType) resolve = withPrivacy(resolve, privacy, privateType);
  if (entrance && !open && (isRoot || leadsOn)) {
    resolve = withAdmission(resolve, !isRoot && !isNonNullType(field.type));
  }
  if (rate) resolve = withRate(resolve, rate);
  if (isMutation) resolve = withRate(resolve, 'write');

  if (resolve !== defaultFieldResolver) field.resolve = resolve;
  field.description =
    [field.description, describePrivacy(privacy)].filter(Boolean).join(' ') || undefined;
}

/** Makes the declared rules hold, by whichever path a field is reached. Throws if one is missing. */
export function applyGuards(schema: GraphQLSchema): GraphQLSchema {
  for (const type of Object.values(schema.getTypeMap())) {
    if (!isObjectType(type) || type.name.startsWith('__')) continue;
    for (const field of Object.values(type.getFields())) guardField(schema, type, field as Field);
  }
  return schema;
}
