import fc from 'fast-check';
import { test } from 'vitest';
import { apis } from '../../src/rest/apis.js';
import { casesFor, corrupted, urlText } from './hostile.js';
import { validBody, validSegments } from './valid-requests.js';
import { useWorld } from './world.js';

const { world, expectWithstood } = useWorld();

const QUERY_KEYS = ['before', 'after', 'limit', 'offset', 'guild_id', 'with_members', 'sessionID'];
const HEADERS = ['authorization', 'content-type', 'x-session-id', 'if-none-match'];
const BROKEN_BODIES = ['', '{', '{"a":1}}', '\0', Buffer.from([0x22, 0xff, 0x22]), '--x\r\n\r\n'];

/** PluralKit's answer to autoproxy without a guild. */
const NOT_IMPLEMENTED = 501;

interface Variation {
  label: string;
  path?: string;
  query?: string;
  body?: unknown;
  headers?: Record<string, string>;
}

const targets = apis.flatMap(({ prefix, routes }) =>
  routes.map(({ method, path }) => [method, prefix + path] as const),
);

function variations(pattern: string, segments: string[], body: unknown) {
  const ids = Object.values(world.ids);
  const inUrl = urlText(ids);
  const places = pattern.split('/').flatMap((part, at) => (/^[:#]/.test(part) ? at : []));
  const choices: fc.WeightedArbitrary<Variation>[] = [];
  function add(weight: number, arbitrary: fc.Arbitrary<Variation>) {
    choices.push({ weight, arbitrary });
  }

  for (const at of places) {
    add(
      3,
      inUrl.map((text) => ({ label: `${at}: ${text}`, path: segments.with(at, text).join('/') })),
    );
  }
  add(
    body === undefined ? 4 : 1,
    fc
      .tuple(fc.subarray(QUERY_KEYS, { minLength: 1, maxLength: 2 }), inUrl)
      .map(([keys, text]) => keys.map((key) => `${key}=${text}`).join('&'))
      .map((query) => ({ label: `?${query}`, query })),
  );
  add(
    1,
    fc
      .tuple(
        fc.constantFrom(...HEADERS),
        fc.constantFrom('', 'Bearer ', 'Bearer a.b.', 'multipart/form-data; boundary='),
        inUrl,
      )
      .map(([name, start, text]) => ({
        label: `${name}: ${start}${text}`,
        headers: { [name]: start + text },
      })),
  );
  if (body !== undefined) {
    add(
      1,
      fc.constantFrom(...BROKEN_BODIES).map((broken) => ({ label: String(broken), body: broken })),
    );
    add(
      12,
      corrupted(body instanceof FormData ? {} : body, ids).map(({ label, json }) => ({
        label,
        body: json,
      })),
    );
  }
  return fc.oneof(...choices);
}

test.each(targets)('%s %s withstands hostile requests', async (method, pattern) => {
  const route = `${method} ${pattern}`;
  const segments = validSegments(pattern, world);
  const valid = method === 'POST' || method === 'PATCH' ? validBody(route, world) : undefined;
  async function send(variation: Partial<Variation>) {
    const { path = segments.join('/'), query = '', body = valid, headers } = variation;
    const url = `${path}?${query}&guild_id=${world.ids.guild}`;
    const { status, text } = await world.users.admin.http(method, url, body, headers);
    return {
      succeeded: status < 400,
      isServerFault: status >= 500 && status !== NOT_IMPLEMENTED,
      answer: `${status} ${text}`,
    };
  }

  // The valid body goes with a byte-order mark.
  const isJson = valid !== undefined && !(valid instanceof FormData);
  await expectWithstood(
    () => send(isJson ? { body: `\uFEFF${JSON.stringify(valid)}` } : {}),
    casesFor(route, variations(pattern, segments, valid)).map((variation) => ({
      label: variation.label.slice(0, 80),
      send: () => send(variation),
    })),
  );
});
