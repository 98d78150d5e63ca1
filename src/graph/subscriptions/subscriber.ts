import { setTimeout as sleep } from 'node:timers/promises';
import type { LoggedEvent } from '../../events/changes.js';
import { topics } from '../../events/topics.js';
import { sameItems } from '../../lib/collections.js';
import { limits } from '../../lib/limits.js';
import { after, type MaybePromise } from '../../lib/maybe-promise.js';
import { createContext, type Services } from '../context.js';
import { Refusal } from '../errors.js';
import { toRefusal } from '../execution/results.js';
import { Viewer, type Credential, type Identity } from '../viewer.js';
import { cursorExpired } from './cursor.js';
import type { Answers, Renderer } from './renderer.js';

/** Where a subscription's output goes. */
export interface Sink {
  send(text: string): void;
  /** While the client is behind with reading: a promise that it has caught up. */
  congestion(): Promise<void> | undefined;
  /** The subscription has ended. */
  fail(refusal: Refusal): void;
}

/** While its version stands still, so does what any viewer may see. */
export interface AccessClock {
  version: number;
  tickedAt: number;
}

export interface SubscriberOptions {
  access: Readonly<AccessClock>;
  services: Services;
  renderer: Renderer;
  credential: Credential | null;
  /** Whether viewers who are not admitted may stay. */
  open: boolean;
  sink: Sink;
  position: bigint;
  /** Has the hub call `offer` for exactly these topics from now on. */
  listen(subscriber: Subscriber, topics: readonly string[]): void;
  onClose(): void;
}

const REPLAY_SPAN = 1000n;
const RETRY_MS = 500;

function slowConsumer(): Refusal {
  return new Refusal('SLOW_CONSUMER', 'Events came faster than they were read. Resume by cursor.', {
    limit: 'subscriberBacklog',
    max: limits.subscriberBacklog,
  });
}

/** Changes on these can revoke a credential or its admission. */
function credentialTopics({ user, systemId }: Identity): string[] {
  const watched: string[] = [topics.server];
  if (user) watched.push(topics.user(user.id));
  else if (systemId !== null) watched.push(topics.system(systemId), topics.people);
  return watched;
}

/**
 * Delivers one subscription's events in order, each once. It reads them from the log up to
 * `queuedAfter` and takes the later ones from its queue, so it can always drop the queue.
 */
export class Subscriber {
  listensTo: readonly string[] = [];
  private position: bigint;
  private presents: readonly string[] = [];
  private queue: LoggedEvent[] = [];
  private queuedAfter = 0n;
  private identity: Identity | undefined;
  private checkedAt = -1;
  private answers: Answers = new Map();
  private draining = false;
  private congested = false;
  private closed = false;

  constructor(private readonly options: SubscriberOptions) {
    this.position = options.position;
  }

  /** Everything up to here has been dealt with. */
  get reached(): bigint {
    return this.closed || this.hasWork() ? this.position : this.options.services.log.head;
  }

  /** Throws if the viewer may not subscribe. Nothing is sent before it resolves. */
  async start(): Promise<void> {
    this.draining = true;
    await this.check();
    setImmediate(() => void this.drain());
  }

  offer(event: LoggedEvent): void {
    if (this.queue.at(-1) === event) return;
    if (!this.hasWork()) this.position = event.position - 1n;
    this.queue.push(event);
    if (this.queue.length > limits.subscriberBacklog) {
      if (this.congested) this.fail(slowConsumer());
      else this.dropQueue();
    }
    if (this.draining) return;
    this.draining = true;
    queueMicrotask(() => void this.drain());
  }

  close(): void {
    if (this.closed) return;
    if (this.identity) this.position = this.reached;
    this.closed = true;
    this.queue = [];
    this.options.listen(this, []);
    this.options.onClose();
  }

  fail(refusal: Refusal): void {
    if (this.closed) return;
    this.close();
    this.options.sink.fail(refusal);
  }

  private dropQueue(): void {
    this.queue = [];
    this.queuedAfter = this.options.services.log.head;
  }

  /** Decides anew who the viewer is and what they may follow. */
  private check(): MaybePromise<void> {
    const { services, credential, renderer, open } = this.options;
    const { version } = this.options.access;
    return after(services.identify(services.store, credential), (identity) => {
      const viewer = new Viewer(identity);
      if (!open || identity.standing === 'badCredential') viewer.requireAdmission();
      const context = createContext(services, viewer, credential, null);
      return after(renderer.feed.scope(context), (scope) => {
        const wanted = [...scope.topics, ...(scope.watch ?? []), ...credentialTopics(identity)];
        if (!this.closed && !sameItems(wanted, this.listensTo)) {
          this.options.listen(this, wanted);
          this.dropQueue();
        }
        this.presents = scope.topics;
        this.identity = identity;
        this.answers = new Map();
        this.checkedAt = version;
      });
    });
  }

  private isOutdated(): boolean {
    return this.checkedAt !== this.options.access.version;
  }

  private hasWork(): boolean {
    return !this.closed && (this.queue.length > 0 || this.position < this.queuedAfter);
  }

  private async drain(): Promise<void> {
    const { services } = this.options;
    do {
      try {
        const checking = this.isOutdated() ? this.check() : undefined;
        if (checking) await checking;
        if (this.position < this.queuedAfter) await this.replay();
        else await this.deliver(this.queue);
      } catch (error) {
        const refusal = toRefusal(error, services.logger);
        if (refusal.code !== 'UNAVAILABLE') this.fail(refusal);
        this.checkedAt = -1;
        if (!this.closed) await sleep(RETRY_MS, undefined, { ref: false });
      }
    } while (this.hasWork());
    this.draining = false;
  }

  private async replay(): Promise<void> {
    const { listensTo, position } = this;
    const furthest = position + REPLAY_SPAN;
    const upTo = furthest < this.queuedAfter ? furthest : this.queuedAfter;
    const events = await this.options.services.log.replay([...listensTo], position, upTo);
    if (!events) throw cursorExpired();
    await this.deliver(events);
    if (events.length === 0 && this.listensTo === listensTo) this.position = upTo;
  }

  /** Removes from `events` what it has dealt with. Stops early if their source is outdated. */
  private async deliver(events: LoggedEvent[]): Promise<void> {
    const { renderer, sink } = this.options;
    const { listensTo, queuedAfter } = this;
    for (let event = events[0]; event; event = events[0]) {
      const checking = this.isOutdated() ? this.check() : undefined;
      if (checking) await checking;
      if (this.closed || this.listensTo !== listensTo || this.queuedAfter !== queuedAfter) return;

      const concernsFeed = event.topics.some((topic) => this.presents.includes(topic));
      if (concernsFeed && event.position > this.position && this.identity) {
        const rendering = renderer.render(event, this.identity, this.answers);
        const text = rendering instanceof Promise ? await rendering : rendering;
        if (!this.hasWork()) return;
        if (text !== null) sink.send(text);
      }
      if (event.position > this.position) this.position = event.position;
      events.shift();

      const congestion = sink.congestion();
      if (congestion) await this.waitOut(congestion);
    }
  }

  private async waitOut(congestion: Promise<void>): Promise<void> {
    const deadline = setTimeout(
      () => this.fail(slowConsumer()),
      limits.subscriberStallSeconds * 1000,
    );
    this.congested = true;
    await congestion;
    this.congested = false;
    clearTimeout(deadline);
  }
}
