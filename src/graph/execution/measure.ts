import {
  getNamedType,
  getNullableType,
  isInterfaceType,
  isListType,
  isObjectType,
  Kind,
  visit,
  type DocumentNode,
  type FieldNode,
  type FragmentDefinitionNode,
  type GraphQLNamedType,
  type GraphQLSchema,
  type OperationDefinitionNode,
  type SelectionSetNode,
} from 'graphql';
import { DEFAULT_PAGE_SIZE } from '../connection.js';
import { checkLimit } from '../limit-errors.js';

export interface Size {
  depth: number;
  aliases: number;
  /** With every fragment written out. */
  fields: number;
  /** Fields, multiplied by the page sizes above them. */
  cost: number;
}

const ASSUMED_LIST_LENGTH = 5;
const NOTHING: Size = { depth: 0, aliases: 0, fields: 0, cost: 0 };

export function fragmentsOf(document: DocumentNode): Map<string, FragmentDefinitionNode> {
  return new Map(
    document.definitions
      .filter((node) => node.kind === Kind.FRAGMENT_DEFINITION)
      .map((node) => [node.name.value, node]),
  );
}

export function checkRepeats(document: DocumentNode): void {
  const counts = new Map<string, number>();
  function count(key: string): void {
    const times = (counts.get(key) ?? 0) + 1;
    checkLimit('queryRepeats', times);
    counts.set(key, times);
  }
  visit(document, {
    Field: (node) => count((node.alias ?? node.name).value),
    FragmentSpread: () => count('...'),
  });
}

/** Measures an operation in time linear to its text. It need not be valid. */
export function measure(
  schema: GraphQLSchema,
  document: DocumentNode,
  operation: OperationDefinitionNode,
  variables: Record<string, unknown>,
): Size {
  const fragments = fragmentsOf(document);
  const fragmentSizes = new Map<string, Size>();

  function requestedPageSize(node: FieldNode): number {
    const sizes = (node.arguments ?? [])
      .filter(({ name }) => name.value === 'first' || name.value === 'last')
      .map(({ value }) => {
        if (value.kind === Kind.VARIABLE) return variables[value.name.value];
        return value.kind === Kind.INT ? Number(value.value) : undefined;
      })
      .filter((size) => typeof size === 'number');
    return sizes.length === 0 ? DEFAULT_PAGE_SIZE : Math.max(1, ...sizes);
  }

  function ofField(node: FieldNode, parent: GraphQLNamedType | null | undefined): Size {
    const hasFields = isObjectType(parent) || isInterfaceType(parent);
    const type = hasFields ? parent.getFields()[node.name.value]?.type : undefined;
    const named = type && getNamedType(type);
    const inner = node.selectionSet ? ofSelections(node.selectionSet, named) : NOTHING;
    let times = 1;
    if (named?.extensions.isConnection) times = requestedPageSize(node);
    else if (isListType(getNullableType(type)) && !parent?.extensions.isConnection) {
      times = ASSUMED_LIST_LENGTH;
    }
    return {
      depth: inner.depth + 1,
      aliases: inner.aliases + (node.alias ? 1 : 0),
      fields: inner.fields + 1,
      cost: inner.cost * times + 1,
    };
  }

  function ofFragment(name: string): Size {
    const fragment = fragments.get(name);
    let size = fragmentSizes.get(name);
    if (size || !fragment) return size ?? NOTHING;
    // A cycle counts as nothing here; validation refuses it.
    fragmentSizes.set(name, NOTHING);
    size = ofSelections(fragment.selectionSet, schema.getType(fragment.typeCondition.name.value));
    fragmentSizes.set(name, size);
    return size;
  }

  function ofSelections(set: SelectionSetNode, parent: GraphQLNamedType | null | undefined): Size {
    const total = { ...NOTHING };
    for (const node of set.selections) {
      let size: Size;
      if (node.kind === Kind.FIELD) size = ofField(node, parent);
      else if (node.kind === Kind.FRAGMENT_SPREAD) size = ofFragment(node.name.value);
      else {
        const condition = node.typeCondition?.name.value;
        size = ofSelections(node.selectionSet, condition ? schema.getType(condition) : parent);
      }
      total.depth = Math.max(total.depth, size.depth);
      total.aliases += size.aliases;
      total.fields += size.fields;
      total.cost += size.cost;
    }
    return total;
  }

  return ofSelections(operation.selectionSet, schema.getRootType(operation.operation));
}
