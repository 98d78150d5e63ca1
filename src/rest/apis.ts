import type { Api } from './api.js';

/** A request goes to the first API that has its prefix and claims its path. */
export const apis: readonly Api[] = [
  // PluralKit

  // shinpuru

  // Decent
];
