import { readFileSync, statSync } from 'node:fs';

const manifest = new URL('../../package.json', import.meta.url);

export const version: string = (JSON.parse(readFileSync(manifest, 'utf8')) as { version: string })
  .version;

/** When this file was compiled, or unpacked from the package. */
export const builtAt: Date = statSync(new URL(import.meta.url)).mtime;
