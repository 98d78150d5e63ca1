import type { LoggedEvent } from '../../events/changes.js';
import { after, all, type MaybePromise } from '../../lib/maybe-promise.js';
import { createContext, type Services } from '../context.js';
import { Refusal } from '../errors.js';
import type { Operation, Variables } from '../execution/operation.js';
import type { Result } from '../execution/results.js';
import { Viewer, WHO, type Answer, type Identity, type Notes, type Question } from '../viewer.js';
import type { Feed } from './feed.js';

/** Turns a result into the text that a transport sends, or into nothing. */
export type Format = (result: Result) => string | null;

/** One subscriber's answers, valid until access may have changed. */
export type Answers = Map<string, MaybePromise<Answer>>;

interface Rendering {
  text: string | null;
  keys: string[];
  questions: Question[];
  answers: Answer[];
}

/** A viewer is compared with this many renderings before getting a new one. */
const MAX_SHARED = 8;
const MAX_REMEMBERED_ANSWERS = 32;

/**
 * Renders events for all subscribers with the same operation and variables. A rendering is reused
 * for whoever gives the same answers to the questions that its resolvers asked about the viewer.
 */
export class Renderer {
  subscribers = 0;
  private renderings = new WeakMap<LoggedEvent, Map<Answer, MaybePromise<Rendering>[]>>();
  private renderedAt = -1n;

  constructor(
    private readonly services: Services,
    readonly feed: Feed,
    private readonly operation: Operation,
    private readonly variables: Variables,
    private readonly format: Format,
  ) {}

  render(event: LoggedEvent, identity: Identity, answers: Answers): MaybePromise<string | null> {
    // Any later change may have made something private.
    if (this.renderedAt !== this.services.log.head) {
      this.renderedAt = this.services.log.head;
      this.renderings = new WeakMap();
    }
    return this.reuse(this.sharedBy(event, null), 0, event, identity, answers);
  }

  /** The event's renderings for one answer to WHO or, given null, for anyone. */
  private sharedBy(event: LoggedEvent, who: Answer): MaybePromise<Rendering>[] {
    let lists = this.renderings.get(event);
    if (!lists) this.renderings.set(event, (lists = new Map<Answer, MaybePromise<Rendering>[]>()));
    let shared = lists.get(who);
    if (!shared) lists.set(who, (shared = []));
    return shared;
  }

  private reuse(
    shared: MaybePromise<Rendering>[],
    index: number,
    event: LoggedEvent,
    identity: Identity,
    answers: Answers,
  ): MaybePromise<string | null> {
    const candidate = shared[index];
    if (candidate instanceof Promise) {
      return candidate.then((rendering) => {
        shared[index] = rendering;
        return this.reuse(shared, index, event, identity, answers);
      });
    }
    if (candidate?.keys.every((key, at) => answers.get(key) === candidate.answers[at]))
      return candidate.text;
    if (!candidate) {
      const fresh = this.renderAnew(event, identity);
      if (index < MAX_SHARED) shared[index] = fresh;
      return fresh.then(
        (rendering) => {
          if (index < MAX_SHARED) shared[index] = rendering;
          return rendering.text;
        },
        (error: unknown) => {
          this.renderings.delete(event);
          throw error;
        },
      );
    }
    return after(firstDifference(candidate, identity, answers), (difference) => {
      if (!difference) return candidate.text;
      // Personal renderings do not wait for each other, so that their reads are batched.
      return difference.key === WHO
        ? this.reuse(this.sharedBy(event, difference.answer), 0, event, identity, answers)
        : this.reuse(shared, index + 1, event, identity, answers);
    });
  }

  private async renderAnew(event: LoggedEvent, identity: Identity): Promise<Rendering> {
    const notes: Notes = new Map();
    const context = createContext(this.services, new Viewer(identity, notes), null, null);
    const presented = await this.feed.present(event.change, context);
    let text: string | null = null;
    if (presented) {
      const root = { ...presented, position: event.position };
      const result = await this.operation.run(context, this.variables, root);
      const outage = result.errors?.find(({ extensions }) => extensions.code === 'UNAVAILABLE');
      if (outage) throw new Refusal('UNAVAILABLE', outage.message);
      text = this.format(result);
    }
    const noted = [...notes.values()];
    return {
      text,
      keys: [...notes.keys()],
      questions: noted.map(({ question }) => question),
      answers: await all(noted.map(({ answer }) => answer)),
    };
  }
}

function firstDifference(
  rendering: Rendering,
  identity: Identity,
  known: Answers,
): MaybePromise<{ key: string | undefined; answer: Answer } | null> {
  if (known.size > MAX_REMEMBERED_ANSWERS) known.clear();
  const given = rendering.questions.map((question, index) => {
    const key = rendering.keys[index] ?? '';
    let answer = known.get(key);
    if (answer === undefined) known.set(key, (answer = question(identity)));
    return answer;
  });
  return after(all(given), (settled) => {
    settled.forEach((answer, index) => known.set(rendering.keys[index] ?? '', answer));
    const at = settled.findIndex((answer, index) => answer !== rendering.answers[index]);
    return at === -1 ? null : { key: rendering.keys[at], answer: settled[at] ?? null };
  });
}
