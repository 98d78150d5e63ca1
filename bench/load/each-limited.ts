import pLimit from 'p-limit';

export async function eachLimited<T>(
  atOnce: number,
  items: readonly T[],
  work: (item: T) => Promise<unknown>,
): Promise<void> {
  const limit = pLimit(atOnce);
  await Promise.all(items.map((item) => limit(work, item))).finally(() => limit.clearQueue());
}
