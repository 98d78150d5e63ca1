/** PostgreSQL refuses U+0000, and UTF-8 cannot carry half a surrogate pair. */
export function isStorable(text: string): boolean {
  return !text.includes('\0') && text.isWellFormed();
}

export function toStorable(text: string): string {
  return text.replaceAll('\0', '\uFFFD').toWellFormed();
}

export function isBlank(text: string): boolean {
  return text.trim() === '';
}

/** Decent's rule for usernames, channel names and shortcodes. */
export function isName(text: string): boolean {
  return /^[\w-]+$/.test(text);
}

export function isWebUrl(text: string): boolean {
  return /^https?:\/\/[^\s/]/i.test(text) && !/\p{Cc}/u.test(text) && URL.canParse(text);
}

export function capitalize(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}
