// The checks that come before a route's own, in shinpuru's order: login, membership, domain, JSON.
import { z } from 'zod';
import { Refusal } from '../../graph/errors.js';
import { parseJsonBody, readBody } from '../../graph/request-body.js';
import { parseAuthorization } from '../../graph/viewer.js';
import { limits } from '../../lib/limits.js';
import type { MaybePromise } from '../../lib/maybe-promise.js';
import { EarlyReply, type Method, type Reply, type RestRequest, type Route } from '../api.js';
import { operation, type Caller } from '../bridge.js';
import { faultyField, invalidArguments, orNotFound, UNAUTHORIZED } from './replies.js';

export const GUILD = '/guilds/#guildId';
export const MEMBER = `${GUILD}/#userId`;

async function signIn(request: RestRequest): Promise<Caller> {
  const { authorization, authentication } = request.raw.headers;
  const credential = parseAuthorization(authorization ?? authentication?.toString());
  if (credential?.kind !== 'bearer') throw new EarlyReply(UNAUTHORIZED);
  const caller = await request.visit(credential);
  if (caller.facts.standing !== 'admitted') throw new EarlyReply(UNAUTHORIZED);
  return caller;
}

/** Every route needs a login. */
export function route(
  method: Method,
  path: string,
  handle: (caller: Caller, request: RestRequest) => Promise<Reply>,
): Route {
  return { method, path, handle: async (request) => handle(await signIn(request), request) };
}

const standingQuery = operation<{
  guild: { viewerMember: { allowedDomains: string[] } | null } | null;
}>('query ($guildId: ID!) { guild(id: $guildId) { viewerMember { allowedDomains } } }');

/** The graph decides again when it acts. Asking first only puts its refusal before the body's. */
export async function requireMember(
  caller: Caller,
  { params }: RestRequest,
  domain?: string,
): Promise<void> {
  const { guild } = await caller.run(standingQuery, params);
  const { allowedDomains } = orNotFound(guild?.viewerMember);
  if (domain !== undefined && !allowedDomains.includes(domain)) throw new EarlyReply(UNAUTHORIZED);
}

/** As in Go, a field that is null or absent reads as its type's zero value. */
export function orZero<T>(rule: z.ZodType<T>, zero: T): z.ZodType<T> {
  return rule.nullish().transform((value) => value ?? zero);
}

export const textField = orZero(z.string('must be a string'), '');

/** Whatever the Content-Type says. Unknown fields are dropped. */
export async function readFields<Shape extends z.ZodRawShape>(
  { raw }: RestRequest,
  shape: Shape,
): Promise<z.output<z.ZodObject<Shape>>> {
  const body = parseJsonBody(await readBody(raw, limits.bodyBytes));
  const result = z.object(shape, 'the body must be a JSON object').safeParse(body);
  if (result.success) return result.data;
  const [issue] = result.error.issues;
  throw new EarlyReply(invalidArguments([issue?.path[0], issue?.message].join(' ').trim()));
}

/** Anything but a positive whole number means the default. */
export function countParameter(
  { query }: RestRequest,
  name: string,
  range: { fallback: number; max: number },
): number {
  const text = query.get(name) ?? '';
  return /^0*[1-9]\d*$/.test(text) ? Math.min(Number(text), range.max) : range.fallback;
}

/** Runs an operation for which shinpuru has its own answers when certain fields are refused. */
export async function withOwnErrors<Data>(
  run: () => MaybePromise<Data>,
  replies: Readonly<Record<string, Reply | undefined>>,
): Promise<Data> {
  try {
    return await run();
  } catch (error) {
    const reply = error instanceof Refusal && replies[faultyField(error) ?? ''];
    throw reply ? new EarlyReply(reply) : error;
  }
}
