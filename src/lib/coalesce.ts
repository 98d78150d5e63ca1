/**
 * Shares one run of `task` among all who ask before it starts. Whoever asks during a run waits for
 * the next, so a caller's run always starts after the call.
 */
export function coalesce(task: () => Promise<void>): () => Promise<void> {
  let running: Promise<unknown> = Promise.resolve();
  let next: Promise<void> | undefined;
  return () => {
    if (next) return next;
    next = running
      .then(() => new Promise((resolve) => setImmediate(resolve)))
      .then(() => {
        next = undefined;
        return task();
      });
    running = next.catch(() => undefined);
    return next;
  };
}
