import { readFileSync } from 'node:fs';

export function readProjectFile(path: string) {
  return readFileSync(new URL(`../../${path}`, import.meta.url), 'utf8');
}

/** The first two cells of each table row that starts with a name in backticks. */
export function namedRows(markdown: string) {
  const rows = [...markdown.matchAll(/^\| `(\w+)` +\|([^|]*)\|/gm)];
  return Object.fromEntries(
    rows.map(([, name, value]) => [name, value.replaceAll('`', '').trim()]),
  );
}
