import type { Api } from './api.js';
import { decent, uploads } from './decent/api.js';
import { pluralKitV1 } from './pluralkit/v1/api.js';
import { pluralKitV2 } from './pluralkit/v2/api.js';
import { shinpuru } from './shinpuru/api.js';

/** A request goes to the first API that has its prefix and claims its path. */
export const apis: readonly Api[] = [pluralKitV1, pluralKitV2, shinpuru, decent, uploads];
