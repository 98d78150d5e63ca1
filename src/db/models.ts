export type * from './generated/client.js';
