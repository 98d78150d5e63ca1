import { getArgumentValues, Kind, type GraphQLSchema } from 'graphql';
import { mayAlterAccess, type LoggedEvent } from '../../events/changes.js';
import type { LogListener } from '../../events/log.js';
import { memoize } from '../../lib/collections.js';
import type { Context, Services } from '../context.js';
import { Refusal } from '../errors.js';
import type { Operation, Variables } from '../execution/operation.js';
import { checkStorable, declaredOn } from '../guards.js';
import { loadServer } from '../server-record.js';
import { cursorExpired, decodeCursor } from './cursor.js';
import type { FeedFactory } from './feed.js';
import { Renderer, type Format } from './renderer.js';
import { Subscriber, type AccessClock, type Sink } from './subscriber.js';

export interface SubscribeOptions {
  variables: Variables;
  /** Subscribers share renderings only if they pass the same function. */
  format: Format;
  sink: Sink;
  /** Closes this subscription and carries on exactly where it stopped. */
  replacing?: Subscription;
}

export type Subscription = Pick<Subscriber, 'close' | 'reached'>;

/** An API token runs out without an event, so access is also decided anew this often. */
const RECHECK_MS = 30_000;

/** Hands each event to the subscribers of its topics. */
export class Hub implements LogListener {
  private readonly access: AccessClock = { version: 0, tickedAt: 0 };
  private readonly subscribers = new Set<Subscriber>();
  private readonly byTopic = new Map<string, Set<Subscriber>>();
  private readonly renderersOf = memoize((_: Operation) =>
    memoize((_format: Format) => new Map<string, Renderer>()),
  );

  constructor(
    private readonly services: Services,
    private readonly schema: GraphQLSchema,
  ) {}

  get size(): number {
    return this.subscribers.size;
  }

  async subscribe(
    context: Context,
    operation: Operation,
    { variables, format, sink, replacing }: SubscribeOptions,
  ): Promise<Subscription> {
    const { services } = this;
    const coerced = operation.checkVariables(variables);
    const [node] = operation.rootFields(coerced);
    const field = node && this.schema.getSubscriptionType()?.getFields()[node.name.value];
    if (!field) throw new Refusal('BAD_REQUEST', 'A subscription must select one field.');
    const args = getArgumentValues(field, node, coerced);
    checkStorable(args);

    let position = services.log.head;
    if (typeof args.after === 'string') {
      position = decodeCursor(await loadServer(context.rows), args.after);
      if (position > services.log.head) throw cursorExpired();
    }

    // Where a subscriber resumed makes no difference to what an event looks like.
    const resumesBy = node.arguments?.find(({ name }) => name.value === 'after')?.value;
    const ignored = resumesBy?.kind === Kind.VARIABLE ? resumesBy.name.value : undefined;
    const key = JSON.stringify(
      Object.keys(coerced)
        .filter((name) => name !== ignored)
        .map((name) => [name, name in variables, variables[name]]),
    );
    const renderers = this.renderersOf(operation)(format);
    const feed = (field.extensions.feed as FeedFactory)(args);
    const renderer =
      renderers.get(key) ?? new Renderer(services, feed, operation, variables, format);
    renderers.set(key, renderer);
    renderer.subscribers += 1;

    const release = feed.hold?.(context);
    position = replacing?.reached ?? position;
    replacing?.close();
    const subscriber: Subscriber = new Subscriber({
      services,
      renderer,
      sink,
      credential: context.credential,
      open: declaredOn(field).open ?? false,
      position,
      access: this.access,
      listen: this.listen,
      onClose: () => {
        this.subscribers.delete(subscriber);
        renderer.subscribers -= 1;
        if (renderer.subscribers === 0) renderers.delete(key);
        release?.();
      },
    });
    this.subscribers.add(subscriber);
    try {
      await subscriber.start();
    } catch (error) {
      subscriber.close();
      throw error;
    }
    return subscriber;
  }

  onEvents(events: readonly LoggedEvent[]): void {
    const now = Date.now();
    if (
      now - this.access.tickedAt > RECHECK_MS ||
      events.some(({ change }) => mayAlterAccess(change))
    ) {
      this.access.version += 1;
      this.access.tickedAt = now;
    }
    for (const event of events) {
      for (const topic of event.topics) {
        for (const subscriber of this.byTopic.get(topic) ?? []) subscriber.offer(event);
      }
    }
  }

  onGap(): void {
    for (const subscriber of this.subscribers) subscriber.fail(cursorExpired());
  }

  close(): void {
    for (const subscriber of this.subscribers) subscriber.close();
  }

  private readonly listen = (subscriber: Subscriber, topics: readonly string[]): void => {
    for (const topic of subscriber.listensTo) {
      const listeners = this.byTopic.get(topic);
      listeners?.delete(subscriber);
      if (listeners?.size === 0) this.byTopic.delete(topic);
    }
    subscriber.listensTo = topics;
    for (const topic of topics) {
      this.byTopic.set(topic, (this.byTopic.get(topic) ?? new Set()).add(subscriber));
    }
  };
}
