import type { IncomingMessage, OutgoingHttpHeaders, ServerResponse } from 'node:http';
import { memoize, unique } from '../lib/collections.js';
import { toStorable } from '../lib/text.js';
import { EarlyReply, type Api, type Reply, type RestRequest, type Route } from './api.js';
import type { Bridge } from './bridge.js';

function segmentsOf(path: string): string[] {
  return path.replace(/\/$/, '').split('/');
}

const patternOf = memoize((route: Route) => segmentsOf(route.path));

function fits(route: Route, segments: readonly string[]): boolean {
  const pattern = patternOf(route);
  return (
    pattern.length === segments.length &&
    segments.every((segment, index) => {
      const part = pattern[index];
      if (part?.startsWith(':')) return segment !== '';
      return part?.startsWith('#') ? /^\d+$/.test(segment) : part === segment;
    })
  );
}

function decode(segment: string): string {
  try {
    return toStorable(decodeURIComponent(segment));
  } catch {
    return '\uFFFD';
  }
}

function paramsOf(route: Route | undefined, segments: readonly string[]): Record<string, string> {
  const params: Record<string, string> = {};
  if (!route) return params;
  patternOf(route).forEach((part, index) => {
    if (part.startsWith(':') || part.startsWith('#'))
      params[part.slice(1)] = decode(segments[index] ?? '');
  });
  return params;
}

function send(response: ServerResponse, common: OutgoingHttpHeaders, reply: Reply): void {
  const { status = 200, json, text, bytes } = reply;
  const headers: OutgoingHttpHeaders = {
    'X-Content-Type-Options': 'nosniff',
    'Cache-Control': 'no-store',
    ...common,
  };
  let body = bytes;
  if (json !== undefined || text !== undefined) {
    headers['Content-Type'] =
      `${text === undefined ? 'application/json' : 'text/plain'}; charset=utf-8`;
    body = Buffer.from(text ?? JSON.stringify(json));
  }
  if (status !== 204 && status !== 304) headers['Content-Length'] = body?.length ?? 0;
  response.writeHead(status, Object.assign(headers, reply.headers)).end(body);
}

async function answer(
  bridge: Bridge,
  api: Api,
  route: Route | undefined,
  request: RestRequest,
  address: string,
): Promise<Reply> {
  if (request.raw.method === 'OPTIONS') return api.preflight;
  try {
    request.allowance = await bridge.admit(address);
    if (route) return await route.handle(request);
    const segments = segmentsOf(request.path);
    const others = api.routes.filter((other) => fits(other, segments));
    return await api.unmatched(request, unique(others.map(({ method }) => method)));
  } catch (error) {
    if (error instanceof EarlyReply) return error.reply;
    const refusal = bridge.refusalOf(error);
    const reply = api.refused(refusal, request);
    const { retryAfterSeconds } = refusal.details;
    return retryAfterSeconds
      ? { ...reply, headers: { 'Retry-After': retryAfterSeconds, ...reply.headers } }
      : reply;
  }
}

/** Names a request for logs and metrics by its route, since its path may hold a credential. */
export interface Served {
  api: string;
  route: string;
}

/** Answers the request if it belongs to one of the APIs. */
export function serveRest(
  bridge: Bridge,
  apis: readonly Api[],
  [raw, response]: [IncomingMessage, ServerResponse],
  address: string,
): Served | null {
  const url = raw.url ?? '';
  const queryStart = url.includes('?') ? url.indexOf('?') : url.length;
  const fullPath = url.slice(0, queryStart);
  const api = apis.find(
    (candidate) =>
      fullPath.startsWith(candidate.prefix) &&
      (fullPath[candidate.prefix.length] ?? '/') === '/' &&
      (candidate.claims?.(fullPath.slice(candidate.prefix.length)) ?? true),
  );
  if (!api) return null;

  const path = fullPath.slice(api.prefix.length);
  const segments = segmentsOf(path);
  const method = raw.method === 'HEAD' ? 'GET' : raw.method;
  const route = api.routes.find(
    (candidate) => candidate.method === method && fits(candidate, segments),
  );
  const request: RestRequest = {
    raw,
    path,
    params: paramsOf(route, segments),
    query: new URLSearchParams(url.slice(queryStart)),
    allowance: null,
    visit: (credential) => bridge.visit(credential, address),
  };
  answer(bridge, api, route, request, address)
    .then((reply) => send(response, api.headers(request), reply))
    .catch((error: unknown) => {
      bridge.refusalOf(error);
      response.destroy();
    });
  return {
    api: api.name,
    route: route ? `${route.method} ${api.prefix}${route.path}` : 'unmatched',
  };
}
