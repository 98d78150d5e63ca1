import { isDeepStrictEqual } from 'node:util';
import { expect } from 'vitest';
import type { Client } from '../support/client.js';
import { follow } from './guild.js';

export interface Model {
  /** The root fields that read the state. */
  query: string;
  /** The selection of the events that keep it. */
  events: string;
  apply(state: any, event: any): void;
}

/** Replaces or adds an item, keeping the list in the order of `keyOf`. */
export function put(items: any[], item: any, keyOf = (of: any) => of.id) {
  const others = items.filter((other) => keyOf(other) !== keyOf(item));
  return [...others, item].sort((a, b) => keyOf(a).localeCompare(keyOf(b)));
}

export function without(items: any[], id: string) {
  return items.filter((item) => item.id !== id);
}

/** Reads a state once, and from then on keeps a copy for each feed by its events alone. */
export async function mirror(viewer: Client, feeds: string[], model: Model) {
  const { cursor, ...first } = await viewer.data(`{ cursor ${model.query} }`);
  const copies = await Promise.all(
    feeds.map(async (feed) => ({
      state: structuredClone(first),
      events: await follow(viewer, feed, model.events, { after: cursor }),
    })),
  );
  let previous = first;

  /** The state must have changed. Times out if the events never add up to a fresh read. */
  return async function catchUp() {
    const fresh = await viewer.data(`{ ${model.query} }`);
    expect(fresh).not.toEqual(previous);
    previous = fresh;
    for (const { state, events } of copies) {
      while (!isDeepStrictEqual(state, fresh)) model.apply(state, await events.next());
    }
  };
}
