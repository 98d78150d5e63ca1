import {
  defaultFieldResolver,
  getNamedType,
  getNullableType,
  isLeafType,
  isListType,
  isNonNullType,
  isObjectType,
  type GraphQLField,
  type GraphQLFieldResolver,
  type GraphQLObjectType,
  type GraphQLSchema,
} from 'graphql';
import { isRecord } from '../lib/collections.js';
import type { RateName } from '../lib/limits.js';
import { after } from '../lib/maybe-promise.js';
import { isStorable } from '../lib/text.js';
import { spend, type Context } from './context.js';
import { invalidField, type FieldPath } from './errors.js';
import type { PrivacyRule, PrivateRow } from './guard-options.js';

type Resolver = GraphQLFieldResolver<unknown, Context, Record<string, unknown>>;
type Field = GraphQLField<unknown, Context, Record<string, unknown>>;

interface Declared {
  privacySettings?: readonly string[];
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

function describePrivacy(rule: PrivacyRule<PrivateRow>): string | null {
  if (rule === 'owner') return 'Null for all but the owner.';
  if (rule === 'public' || rule.standIn) return null;
  return `Null for all but the owner while \`privacy.${rule.setting}\` is PRIVATE.`;
}

function withPrivacy(resolve: Resolver, rule: PrivacyRule<PrivateRow>): Resolver {
  if (rule === 'public') return resolve;
  const setting = rule === 'owner' ? undefined : rule.setting;
  const standIn = rule === 'owner' ? undefined : rule.standIn;
  return (source, args, context, info) => {
    const row = source as PrivateRow;
    const isPublic = setting !== undefined && !row.hidden.includes(setting);
    if (isPublic || context.viewer.owns(row.systemId ?? row.id)) {
      return resolve(source, args, context, info);
    }
    return standIn ? standIn(row) : null;
  };
}

function checkedPrivacyRule(type: GraphQLObjectType, field: Field): PrivacyRule<PrivateRow> {
  const { privacySettings } = declaredOn(type);
  const { privacy } = declaredOn(field);
  const name = `${type.name}.${field.name}`;
  if (!privacySettings) {
    if (privacy) throw new Error(`${name} has a privacy rule, but its type has no settings.`);
    return 'public';
  }
  if (!privacy) throw new Error(`${name} must declare a privacy rule.`);
  if (typeof privacy === 'object' && !privacySettings.includes(privacy.setting)) {
    throw new Error(`${name} names the unknown privacy setting ${privacy.setting}.`);
  }
  if (describePrivacy(privacy) !== null && isNonNullType(field.type)) {
    throw new Error(`${name} can be hidden, so it must be nullable.`);
  }
  return privacy;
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
  const { open, rate } = declaredOn(field);
  const isMutation = type === schema.getMutationType();
  const isRoot = isMutation || type === schema.getQueryType();
  const leadsOn = !isLeafType(getNamedType(field.type));
  const privacy = checkedPrivacyRule(type, field);

  let resolve: Resolver = field.resolve ?? defaultFieldResolver;
  if (leadsOn && isListType(getNullableType(field.type))) resolve = withBudget(resolve);
  if (field.args.length > 0) resolve = withStorableArguments(resolve);
  resolve = withPrivacy(resolve, privacy);
  if (declaredOn(type).entrance && !open && (isRoot || leadsOn)) {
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
