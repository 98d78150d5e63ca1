import { startNode } from './server/node.js';
import { parseOptions, type Settings } from './server/settings.js';

/** The settings of docs/hosting.md. The environment and `.env` are not read. */
export type ServerOptions = Partial<Settings>;

export interface TuttiServer {
  /** Such as "http://127.0.0.1:4000". */
  url: string;
  /** Set only by the start that made the first admin, and only if no `adminPassword` was given. */
  generatedAdminPassword: string | undefined;
  /** Finishes open requests, then stops the server and its embedded database. */
  close(): Promise<void>;
}

/** Resolves once the server answers. Port 0 picks a free one. */
export async function startServer(options: ServerOptions = {}): Promise<TuttiServer> {
  const node = await startNode(parseOptions(options));
  return {
    url: node.url,
    generatedAdminPassword: node.runtime.generatedAdminPassword,
    close: () => node.close(),
  };
}
