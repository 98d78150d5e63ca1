import type { FieldMap, InputFieldRef } from '@pothos/core';
import { builder, type Types } from './builder.js';
import { invalidField } from './errors.js';
import { itself, type FieldBuilder } from './mutation.js';

export interface Page<Node> {
  nodes: readonly Node[];
  hasNextPage: boolean;
  hasPreviousPage: boolean;
  cursorOf(node: Node): string;
}

export interface CountedPage<Node> extends Page<Node> {
  totalCount: number;
}

export const DEFAULT_PAGE_SIZE = 50;
export const SNOWFLAKE_CURSOR = /^\d{19}$/;

function cursorAt(page: Page<unknown>, index: number): string | null {
  return page.nodes.length === 0 ? null : page.cursorOf(page.nodes.at(index));
}

const PageInfo = builder.objectRef<Page<unknown>>('PageInfo').implement({
  description: 'A page cursor stays valid when its item is deleted.',
  fields: (t) => ({
    hasNextPage: t.exposeBoolean('hasNextPage'),
    hasPreviousPage: t.exposeBoolean('hasPreviousPage'),
    startCursor: t.string({ nullable: true, resolve: (page) => cursorAt(page, 0) }),
    endCursor: t.string({ nullable: true, resolve: (page) => cursorAt(page, -1) }),
  }),
});

export function connectionType<Node, Shape extends Page<Node> = Page<Node>>(
  name: string,
  node: PothosSchemaTypes.ObjectRef<Types, Node, Node>,
  extraFields?: (t: FieldBuilder<Shape>) => FieldMap,
): PothosSchemaTypes.ObjectRef<Types, Shape> {
  const type = builder.objectRef<Page<unknown>>(`${name}Connection`).implement({
    extensions: { isConnection: true },
    fields: (t) => ({
      nodes: t.field({
        type: [node as PothosSchemaTypes.ObjectRef<Types, unknown>],
        resolve: (page) => page.nodes,
      }),
      pageInfo: t.field({ type: PageInfo, resolve: itself }),
      ...extraFields?.(t as unknown as FieldBuilder<Shape>),
    }),
  });
  return type as unknown as PothosSchemaTypes.ObjectRef<Types, Shape>;
}

export function totalCount<Node>(t: FieldBuilder<CountedPage<Node>>): FieldMap {
  return {
    totalCount: t.int({
      description: 'Over all pages, counting only what the viewer may see.',
      resolve: (page) => page.totalCount,
    }),
  };
}

export interface PageArguments {
  first?: number | null;
  after?: string | null;
}

type Argument<T> = InputFieldRef<Types, T | null | undefined>;

export function pageArguments(
  arg: FieldBuilder<unknown>['arg'],
  max: number,
): { first: Argument<number>; after: Argument<string> } {
  return {
    first: arg.int({ description: `From 0 to ${max}; ${DEFAULT_PAGE_SIZE} if absent.` }),
    after: arg.string({ description: 'The `endCursor` of the previous page.' }),
  } as never;
}

export function pageSize(size: number | null | undefined, max: number, argument = 'first'): number {
  const chosen = size ?? DEFAULT_PAGE_SIZE;
  if (chosen < 0 || chosen > max) throw invalidField([argument], `must be from 0 to ${max}`);
  return chosen;
}

export function checkCursor(
  cursor: string | null | undefined,
  shape: RegExp,
  argument = 'after',
): string | undefined {
  if (cursor === null || cursor === undefined) return undefined;
  if (!shape.test(cursor)) throw invalidField([argument], 'is not a cursor of this list');
  return cursor;
}

/** A page out of `rows`, which should hold one row more than `size` if there is a next page. */
export function pageOf<Node>(
  rows: readonly Node[],
  size: number,
  hasPreviousPage: boolean,
  cursorOf: (node: Node) => string,
): Page<Node> {
  const hasNextPage = rows.length > size;
  return {
    nodes: hasNextPage ? rows.slice(0, size) : rows,
    hasNextPage,
    hasPreviousPage,
    cursorOf,
  };
}

export function idOf(node: { id: string }): string {
  return node.id;
}
