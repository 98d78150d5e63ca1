import type { IncomingMessage, OutgoingHttpHeaders } from 'node:http';
import type { Refusal } from '../graph/errors.js';
import type { Allowance } from '../graph/rate-limiter.js';
import type { Credential } from '../graph/viewer.js';
import type { Connection } from '../lib/connection.js';
import type { Bridge, Caller } from './bridge.js';

export type Method = 'GET' | 'POST' | 'PATCH' | 'DELETE';

export interface Reply {
  /** 200 if absent. */
  status?: number;
  headers?: OutgoingHttpHeaders;
  /** At most one of these three. `bytes` needs a Content-Type in `headers`. */
  json?: unknown;
  text?: string;
  bytes?: Uint8Array;
}

/** Thrown to answer at once, for a failure that only a legacy API knows. */
export class EarlyReply extends Error {
  constructor(readonly reply: Reply) {
    super('A route answered early.');
  }
}

export interface RestRequest {
  raw: IncomingMessage;
  /** Below the API's prefix, still percent-encoded. */
  path: string;
  /** Decoded. What cannot be decoded or stored has become U+FFFD, so it matches nothing. */
  params: Readonly<Record<string, string>>;
  query: URLSearchParams;
  /** What is left of the request rate. Null while rate limits are off, or when over it. */
  allowance: Allowance | null;
  visit(credential: Credential | null): Promise<Caller>;
}

export interface Route {
  method: Method;
  /** Below the prefix. ":name" matches any segment and "#name" one of digits. The first match wins. */
  path: string;
  handle(request: RestRequest): Promise<Reply>;
}

/** One legacy API. Its routes also match with a trailing slash, and GET also answers HEAD. */
export interface Api {
  /** For logs and metrics. */
  name: string;
  prefix: string;
  /** Where two APIs share a prefix: whether this path, known or not, is this API's. */
  claims?(path: string): boolean;
  routes: readonly Route[];
  /** On every answer, errors and preflights included: CORS and the like. */
  headers(request: RestRequest): OutgoingHttpHeaders;
  /** The answer to OPTIONS, which needs no credential. */
  preflight: Reply;
  /** `allowed` lists the methods that the path does have. */
  unmatched(request: RestRequest, allowed: readonly Method[]): Reply | Promise<Reply>;
  /** The API's own error shape. Retry-After is added for it. */
  refused(refusal: Refusal, request: RestRequest): Reply;
  /** Serves a WebSocket that was opened at "/". Sockets that miss a protocol ping are dropped for it. */
  onSocket?(connection: Connection, bridge: Bridge): void;
}
