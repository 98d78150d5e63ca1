import { isNonNullType, type GraphQLFieldResolver, type GraphQLOutputType } from 'graphql';
import { after } from '../lib/maybe-promise.js';
import type { Context } from './context.js';
import type { PrivacyRule, PrivateRow, PrivateType } from './guard-options.js';

export type Resolver = GraphQLFieldResolver<unknown, Context, Record<string, unknown>>;

type Rule = PrivacyRule<PrivateRow>;

export function describePrivacy(rule: Rule): string | null {
  if (rule === 'owner') return 'Null for all but the owner.';
  if (rule === 'public' || rule.standIn) return null;
  return `Null for all but the owner while \`privacy.${rule.setting}\` is PRIVATE.`;
}

/** Throws unless the field `name` declares a rule that fits it and its type. */
export function checkedPrivacyRule(
  name: string,
  fieldType: GraphQLOutputType,
  rule: Rule | undefined,
  privateType: PrivateType | undefined,
): Rule {
  if (!privateType) {
    if (rule) throw new Error(`${name} has a privacy rule, but its type has no settings.`);
    return 'public';
  }
  if (!rule) throw new Error(`${name} must declare a privacy rule.`);
  if (typeof rule === 'object' && !privateType.settings.includes(rule.setting)) {
    throw new Error(`${name} names the unknown privacy setting ${rule.setting}.`);
  }
  if (describePrivacy(rule) !== null && isNonNullType(fieldType)) {
    throw new Error(`${name} can be hidden, so it must be nullable.`);
  }
  return rule;
}

function isOwner({ viewer }: Context, row: PrivateRow): boolean {
  return viewer.owns(row.systemId ?? row.id);
}

export function withPrivacy(resolve: Resolver, rule: Rule, type: PrivateType): Resolver {
  if (rule === 'public') return resolve;
  if (rule === 'owner') {
    return (source, args, context, info) =>
      isOwner(context, source as PrivateRow) ? resolve(source, args, context, info) : null;
  }
  const { setting, standIn = (): null => null } = rule;

  /** One import can both hide a history and fill it, between the reads of the two. */
  function unlessHiddenSince(value: unknown, row: PrivateRow, context: Context): unknown {
    const isOneMoment =
      context.services.log.head === context.startedAt || context.position !== undefined;
    if (isOneMoment || isOwner(context, row)) return value;
    return after(type.reload(context.rows, row), (now) =>
      now && !now.hidden.includes(setting) ? value : standIn(now ?? row),
    );
  }

  return (source, args, context, info) => {
    const row = source as PrivateRow;
    if (row.hidden.includes(setting)) {
      return isOwner(context, row) ? resolve(source, args, context, info) : standIn(row);
    }
    const value = resolve(source, args, context, info);
    return value instanceof Promise
      ? value.then((settled) => unlessHiddenSince(settled, row, context))
      : unlessHiddenSince(value, row, context);
  };
}
