/** Go's zero time. shinpuru's web client compares with this very text. */
export const NEVER = '0001-01-01T00:00:00Z';

export function wholeSeconds(time: string): string {
  return `${time.slice(0, 19)}Z`;
}
