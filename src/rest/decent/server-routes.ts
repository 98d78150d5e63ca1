import { Refusal } from '../../graph/errors.js';
import type { Route } from '../api.js';
import { operation, type Caller } from '../bridge.js';
import type { Body } from './body.js';
import { route } from './route.js';

const DECENT_VERSION = '0.1.0';
const SETTINGS = ['name', 'authorizationMessage'];

const readSettings = operation<{ settings: object }>(
  `{ settings: server { ${SETTINGS.join(' ')} } }`,
);

const readProperties = operation<{ properties: object }>(
  '{ properties: server { useSecure useAuthorization: requireAuthorization } }',
);

const updateServer = operation(
  'mutation ($input: UpdateServerInput!) { updateServer(input: $input) { __typename } }',
);

/** Saves the values that the graph accepts, all at once. Says what is wrong with the others. */
async function saveAcceptable(caller: Caller, input: Body): Promise<Record<string, string>> {
  if (Object.keys(input).length === 0) return {};
  try {
    await caller.run(updateServer, { input });
    return {};
  } catch (error) {
    const problem = error instanceof Refusal ? error.details.problems?.[0] : undefined;
    const key = String(problem?.field[1]);
    if (!problem || !(key in input)) throw error;
    const { [key]: _, ...rest } = input;
    return { [key]: problem.message, ...(await saveAcceptable(caller, rest)) };
  }
}

async function changeSettings(caller: Caller, body: Body): Promise<Record<string, string>> {
  const entries = Object.entries(body).filter(([key]) => key !== 'sessionID');
  const wanted = entries.filter(
    ([key, value]) => SETTINGS.includes(key) && typeof value === 'string',
  );
  const problems = await saveAcceptable(caller, Object.fromEntries(wanted));
  function outcome(key: string, value: unknown): string {
    if (!SETTINGS.includes(key)) return 'invalid key';
    const problem = typeof value === 'string' ? problems[key] : 'must be a string';
    return problem === undefined ? 'updated' : `invalid value - ${problem}`;
  }
  return Object.fromEntries(entries.map(([key, value]) => [key, outcome(key, value)]));
}

export const serverRoutes: Route[] = [
  route('GET', '/', 'open', () => ({ json: { decentVersion: DECENT_VERSION } })),

  route('GET', '/settings', 'open', async ({ caller }) => ({
    json: await caller.run(readSettings),
  })),

  route('POST', '/settings', 'admin', async ({ caller, body }) => {
    const results = await changeSettings(caller, body);
    // Decent's specification uses both names.
    return { json: { results, result: results } };
  }),

  route('GET', '/properties', 'open', async ({ caller }) => ({
    json: await caller.run(readProperties),
  })),
];
