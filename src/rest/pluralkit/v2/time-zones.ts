/** ICU also knows Java's abbreviations, such as PST, which the tz database does not. */
const THREE_LETTER_ZONES = 'CET EET EST GMT HST MET MST PRC ROC ROK UCT UTC WET'.split(' ');

export function isTimeZoneName(name: string): boolean {
  if (name.length === 3) return THREE_LETTER_ZONES.includes(name);
  // Newer versions of Intl take offsets too.
  if (!/^[A-Z][\w+/-]{1,63}$/.test(name)) return false;
  try {
    const { timeZone } = new Intl.DateTimeFormat('en', { timeZone: name }).resolvedOptions();
    // Intl ignores case, but the clients that read the name back do not.
    return timeZone === name || timeZone.toLowerCase() !== name.toLowerCase();
  } catch {
    return false;
  }
}
