import { request, type IncomingMessage } from 'node:http';

async function encode(body: unknown) {
  if (body === undefined) return undefined;
  if (body instanceof FormData) {
    const form = new Response(body);
    return {
      type: form.headers.get('content-type')!,
      bytes: Buffer.from(await form.arrayBuffer()),
    };
  }
  const isRaw = typeof body === 'string' || body instanceof Uint8Array;
  return { type: 'application/json', bytes: Buffer.from(isRaw ? body : JSON.stringify(body)) };
}

/** Through node:http, since `fetch` takes more time for a request than the server does. */
export async function send(
  method: string,
  url: string,
  body: unknown,
  given: Record<string, string>,
) {
  const content = await encode(body);
  const described = content && {
    'content-type': content.type,
    'content-length': content.bytes.length,
  };
  const response = await new Promise<IncomingMessage>((resolve, reject) => {
    request(url, { method, headers: { accept: '*/*', ...described, ...given } }, resolve)
      .on('error', reject)
      .end(content?.bytes);
  });
  const bytes = Buffer.concat(await response.toArray());
  const text = bytes.toString();
  const isJson = text !== '' && response.headers['content-type']?.includes('json');
  return {
    status: response.statusCode!,
    get headers() {
      return new Headers(response.headers as Record<string, string>);
    },
    bytes,
    text,
    json: isJson ? JSON.parse(text) : undefined,
  };
}
