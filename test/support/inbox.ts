/** Collects what arrives, so that a test can wait for the next item rather than for a while. */
export class Inbox<Item = any> {
  /** Everything that has arrived, taken or not. */
  readonly all: Item[] = [];
  /** Resolves with the reason when the source ends. */
  readonly ended: Promise<any>;
  private taken = 0;
  private end_: { reason: unknown } | undefined;
  private wake = () => {};
  private resolveEnded: (reason: unknown) => void = () => {};

  constructor() {
    this.ended = new Promise((resolve) => (this.resolveEnded = resolve));
  }

  push(item: Item) {
    this.all.push(item);
    this.wake();
  }

  end(reason?: unknown) {
    this.end_ ??= { reason };
    this.resolveEnded(reason);
    this.wake();
  }

  async next(): Promise<Item> {
    while (this.taken === this.all.length) {
      if (this.end_)
        throw new Error(`Ended before the next item: ${JSON.stringify(this.end_.reason)}`);
      await new Promise<void>((resolve) => (this.wake = resolve));
    }
    return this.all[this.taken++];
  }

  async take(count: number) {
    const items: Item[] = [];
    while (items.length < count) items.push(await this.next());
    return items;
  }

  /** The items up to and including the first match. To show that nothing came, cause a match. */
  async until(matches: (item: Item) => boolean) {
    const items = [await this.next()];
    while (!matches(items.at(-1)!)) items.push(await this.next());
    return items;
  }
}
