export const LOOPBACK = '127.0.0.1';

/** An HTTP request, and the status that a right answer has. */
export interface Call {
  method: 'GET' | 'POST' | 'PATCH';
  path: string;
  headers: Record<string, string>;
  body?: string;
  status: number;
}

export function get(path: string, headers: Record<string, string>, status = 200): Call {
  return { method: 'GET', path, headers, status };
}

export function post(
  path: string,
  headers: Record<string, string>,
  body: unknown,
  status = 200,
): Call {
  return {
    method: 'POST',
    path,
    headers: { ...headers, 'content-type': 'application/json' },
    body: JSON.stringify(body),
    status,
  };
}

export function bearer(session: string | undefined): Call['headers'] {
  return session ? { authorization: `Bearer ${session}` } : {};
}

export function graphql(query: string, variables?: object, session?: string): Call {
  return post('/graphql', bearer(session), { query, variables });
}

export function wrongAnswer(call: Call, answer: string): Error {
  return new Error(
    `${call.method} ${call.path} should be answered with ${call.status}, but got: ${answer.slice(0, 900)}`,
  );
}

/** GraphQL reports failure with status 200, under this key. */
export const GRAPHQL_ERRORS = '"errors":[';

/** Makes one call and returns its body, parsed if it is JSON. Too slow to generate load with. */
export async function send(port: number, call: Call): Promise<unknown> {
  const response = await fetch(`http://${LOOPBACK}:${port}${call.path}`, {
    method: call.method,
    headers: call.headers,
    body: call.body,
    signal: AbortSignal.timeout(120_000),
  });
  const text = await response.text();
  if (response.status !== call.status || text.includes(GRAPHQL_ERRORS)) {
    throw wrongAnswer(call, `${response.status} ${text}`);
  }
  return response.headers.get('content-type')?.includes('json') ? JSON.parse(text) : text;
}
