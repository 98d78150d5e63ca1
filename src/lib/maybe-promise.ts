/** Cached reads answer at once, and a resolver that returns no promise is several times cheaper. */
export type MaybePromise<T> = T | Promise<T>;

export function after<T, U>(
  value: MaybePromise<T>,
  next: (value: T) => MaybePromise<U>,
): MaybePromise<U> {
  return value instanceof Promise ? value.then(next) : next(value);
}

type Settled<T extends readonly unknown[]> = { -readonly [K in keyof T]: Awaited<T[K]> };

export function all<T extends readonly unknown[] | []>(values: T): MaybePromise<Settled<T>> {
  return values.some((value) => value instanceof Promise)
    ? Promise.all(values)
    : (values as unknown as Settled<T>);
}

export function filterAsync<T>(
  items: readonly T[],
  keep: (item: T) => MaybePromise<boolean>,
): MaybePromise<T[]> {
  return after(all(items.map(keep)), (kept) => items.filter((_, index) => kept[index]));
}
