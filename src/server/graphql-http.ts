import type { IncomingMessage, ServerResponse } from 'node:http';
import { OperationTypeNode, type ExecutionResult } from 'graphql';
import { createYoga, type GraphQLParams, type Plugin } from 'graphql-yoga';
import { Refusal, type ErrorCode } from '../graph/errors.js';
import { errorsOf, type Result } from '../graph/execution/results.js';
import type { Graph } from '../graph/graph.js';
import { checkLimit } from '../graph/limit-errors.js';
import { declaredLength, hasJsonType, parseJsonBody, readBody } from '../graph/request-body.js';
import { parseAuthorization } from '../graph/viewer.js';
import { isRecord } from '../lib/collections.js';
import { limits } from '../lib/limits.js';

interface NodeContext {
  req: IncomingMessage & { body?: unknown };
  res: ServerResponse;
  address: string;
}

interface Http {
  status: number;
  headers: Record<string, string>;
}

const COMMON_HEADERS = new Map([
  ['Access-Control-Allow-Origin', '*'],
  ['Access-Control-Expose-Headers', 'Retry-After'],
  ['Cache-Control', 'no-store'],
  ['X-Content-Type-Options', 'nosniff'],
]);

const PREFLIGHT_HEADERS = {
  'Access-Control-Allow-Methods': 'GET, POST',
  'Access-Control-Allow-Headers': 'Authorization, *',
  'Access-Control-Max-Age': '86400',
};

const STATUSES: Partial<Record<ErrorCode, number>> = { RATE_LIMITED: 429, UNAVAILABLE: 503 };

/** `otherwise` is the status for a request that was refused before it ran. */
function httpFor({ data, errors = [] }: Result, otherwise: number): Http {
  // A retry must not repeat the fields that did succeed.
  const hasRun = Object.values(data ?? {}).some((value) => value !== null);
  const transient = hasRun
    ? undefined
    : errors.find(({ extensions }) => extensions.code in STATUSES)?.extensions;
  if (transient) {
    return {
      status: STATUSES[transient.code] ?? 503,
      headers: { 'Retry-After': String(transient.retryAfterSeconds ?? 1) },
    };
  }
  if (data !== undefined) return { status: 200, headers: {} };
  return {
    status: errors[0]?.extensions.code === 'INTERNAL_SERVER_ERROR' ? 500 : otherwise,
    headers: {},
  };
}

function withHttp(result: Result, http: Http): ExecutionResult {
  return { ...result, extensions: { http } } as ExecutionResult;
}

async function run(
  graph: Graph,
  params: GraphQLParams,
  { req, address }: NodeContext,
): Promise<ExecutionResult> {
  let result: Result;
  try {
    const operation = graph.prepare(params.query ?? '', params.operationName);
    if (operation.type === OperationTypeNode.SUBSCRIPTION) {
      throw new Refusal('BAD_REQUEST', 'Subscriptions need a graphql-ws WebSocket at this path.');
    }
    if (operation.type === OperationTypeNode.MUTATION && req.method !== 'POST') {
      const errors = errorsOf(
        new Refusal('BAD_REQUEST', 'A mutation needs POST.'),
        graph.services.logger,
      );
      return withHttp({ errors }, { status: 405, headers: { Allow: 'POST' } });
    }
    const context = await graph.visit(parseAuthorization(req.headers.authorization), address);
    result = await graph.execute(context, operation, params.variables ?? {});
  } catch (error) {
    result = { errors: errorsOf(error, graph.services.logger) };
  }
  if (!result.errors) return result as ExecutionResult;
  // Clients of the older media type take any status but 200 for a network fault.
  const knowsStatuses = req.headers.accept?.includes('application/graphql-response+json');
  return withHttp(result, httpFor(result, knowsStatuses ? 400 : 200));
}

/** Only a user may send a large body, and only a few of them. */
async function bodyLimit(graph: Graph, { req, address }: NodeContext): Promise<number> {
  if (declaredLength(req) <= limits.bodyBytes) return limits.bodyBytes;
  const { viewer } = await graph.visit(parseAuthorization(req.headers.authorization), address);
  if (viewer.standing !== 'admitted' || viewer.identity.kind === 'anonymous')
    return limits.bodyBytes;
  await graph.services.rateLimiter.consume('bulk', address);
  return limits.signedInBodyBytes;
}

const QUOTE = 0x22;
const BACKSLASH = 0x5c;

/** A large body is for files. Millions of small values would cost seconds and gigabytes to parse. */
function checkSizeWithoutStrings(body: Buffer): void {
  if (body.length <= limits.bodyBytes) return;
  let size = 0;
  for (let at = 0; at < body.length; at++) {
    checkLimit('bodyBytes', ++size);
    if (body[at] !== QUOTE) continue;
    for (at++; at < body.length && body[at] !== QUOTE; at++) if (body[at] === BACKSLASH) at++;
  }
}

function refuse(graph: Graph, response: ServerResponse, error: unknown, status: number): void {
  const result = { errors: errorsOf(error, graph.services.logger) };
  const isTooLarge = result.errors[0]?.extensions.code === 'LIMIT_EXCEEDED';
  const http = httpFor(result, isTooLarge ? 413 : status);
  response.writeHead(http.status, {
    ...http.headers,
    'Content-Type': 'application/json; charset=utf-8',
  });
  response.end(JSON.stringify(result));
}

/** Yoga speaks the HTTP protocol. Running is the Graph's job, so that sockets get the same rules. */
export function graphqlOverHttp(graph: Graph): (context: NodeContext) => Promise<void> {
  const runInGraph: Plugin<object, NodeContext> = {
    onParams({ setParamsHandler, context }) {
      setParamsHandler(({ params }) => run(graph, params, context));
    },
  };
  const yoga = createYoga<NodeContext>({
    schema: graph.schema,
    plugins: [runInGraph],
    graphqlEndpoint: '*',
    cors: false,
    graphiql: false,
    landingPage: false,
    multipart: false,
    logging: false,
    parserAndValidationCache: false,
  });

  return async (context) => {
    const { req, res, address } = context;
    res.setHeaders(COMMON_HEADERS);
    if (req.method === 'OPTIONS') {
      res.writeHead(204, PREFLIGHT_HEADERS).end();
      return;
    }
    try {
      await graph.services.rateLimiter.consume('request', address);
      if (req.method === 'POST') {
        if (!hasJsonType(req)) {
          refuse(graph, res, new Refusal('BAD_REQUEST', 'The body must be application/json.'), 415);
          return;
        }
        const body = await readBody(req, await bodyLimit(graph, context));
        checkSizeWithoutStrings(body);
        req.body = parseJsonBody(body);
        if (!isRecord(req.body) || !('query' in req.body)) {
          throw new Refusal('BAD_REQUEST', 'The body must be one JSON object with a query.');
        }
        // Yoga checks the types of the other parameters.
        if (typeof (req.body.operationName ?? '') !== 'string') {
          throw new Refusal('BAD_REQUEST', 'operationName must be a string.');
        }
      }
      await yoga.handle(req, res, context);
    } catch (error) {
      if (res.headersSent) res.destroy();
      else refuse(graph, res, error, 400);
    }
  };
}
