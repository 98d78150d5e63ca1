import type { FieldMap, InputFieldMap, InputShapeFromFields } from '@pothos/core';
import type { Change } from '../../events/changes.js';
import { after, type MaybePromise } from '../../lib/maybe-promise.js';
import { builder, type Types } from '../builder.js';
import type { Context } from '../context.js';
import type { FieldBuilder } from '../mutation.js';
import { loadServer } from '../server-record.js';
import { encodeCursor } from './cursor.js';

/** An event as one viewer may see it. */
export interface PresentedEvent {
  __typename: string;
}

export type DeliveredEvent = PresentedEvent & { position: bigint };

/** Decides, against the present state, what a viewer gets for a change. Null is nothing. */
export type Presenter = (change: Change, context: Context) => MaybePromise<PresentedEvent | null>;

export interface Scope {
  /** Changes on these topics are presented. */
  topics: string[];
  /** Changes on these only make the subscription check its scope again. */
  watch?: string[];
}

/** What a subscription field means for given arguments. */
export interface Feed {
  /** Runs again whenever access may have changed. Throwing a Refusal ends the subscription. */
  scope(context: Context): MaybePromise<Scope>;
  present: Presenter;
  /** Takes something for the subscription's lifetime, and returns how to let go of it. */
  hold?(context: Context): (() => void) | undefined;
}

export type EventInterface = PothosSchemaTypes.InterfaceRef<Types, DeliveredEvent>;

export function eventInterface(name: string, description: string): EventInterface {
  return builder.interfaceRef<DeliveredEvent>(name).implement({
    description,
    resolveType: (event) => event.__typename,
    fields: (t) => ({
      cursor: t.string({
        description: 'Pass it as `after` to resume behind this event.',
        resolve: ({ position }, _, { rows }) =>
          after(loadServer(rows), (server) => encodeCursor(server, position)),
      }),
    }),
  });
}

export const ViewerEvent = eventInterface('ViewerEvent', 'Any event. New kinds may be added.');

/** Defines an event's GraphQL type and returns its constructor. Every event is a ViewerEvent. */
export function eventType<Shape extends object>(
  name: string,
  options: {
    description: string;
    interfaces?: EventInterface[];
    fields: (t: FieldBuilder<Shape>) => FieldMap;
  },
): (shape: Shape) => PresentedEvent {
  const interfaces = [ViewerEvent, ...(options.interfaces ?? [])];
  builder.objectType(builder.objectRef<DeliveredEvent>(name), { ...options, interfaces } as never);
  return (shape) => ({ ...shape, __typename: name });
}

/** Tries each presenter in turn. */
export function firstOf(...presenters: Presenter[]): Presenter {
  return presenters.reduce(
    (earlier, later): Presenter =>
      (change, context) =>
        after(earlier(change, context), (event) => event ?? later(change, context)),
  );
}

export type FeedFactory = (args: Record<string, unknown>) => Feed;

/** Defines a resumable subscription. The Hub runs it, not graphql-js's `subscribe`. */
export function subscription<Args extends InputFieldMap>(
  name: string,
  options: {
    description: string;
    type: EventInterface;
    open?: boolean;
    args: (arg: FieldBuilder<unknown>['arg']) => Args;
    feed: (args: InputShapeFromFields<Args>) => Feed;
  },
): void {
  builder.subscriptionField(name, (t) =>
    t.field({
      type: options.type,
      description: options.description,
      open: options.open,
      extensions: { feed: options.feed },
      args: {
        ...options.args(t.arg),
        after: t.arg.string({
          description: 'A cursor from an event or from `Query.cursor`. Replays what came since.',
        }),
      },
      subscribe: (): AsyncIterable<DeliveredEvent> => {
        throw new Error('Subscriptions run through the Hub.');
      },
      resolve: (event) => event,
    }),
  );
}

builder.queryField('cursor', (t) =>
  t.string({
    description:
      'The event cursor that matches the rest of this query exactly. Subscribe `after` it to miss and repeat nothing.',
    resolve: (_, __, { rows, position, services }) =>
      after(loadServer(rows), (server) => encodeCursor(server, position ?? services.log.head)),
  }),
);
