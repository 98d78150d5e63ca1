import type { IncomingMessage } from 'node:http';
import { isIP } from 'node:net';
import proxyAddr from 'proxy-addr';

export type AddressOf = (request: IncomingMessage) => string;

/** One IPv6 customer has a whole /64, so that counts as one address. */
function networkOf(addressWithZone: string): string {
  const address = addressWithZone.replace(/%.*/, '');
  const mapped = /^::ffff:([\d.]+)$/i.exec(address)?.[1];
  if (mapped !== undefined || !address.includes(':')) return mapped ?? address;
  const [head = [], tail = []] = address.split('::').map((half) => half.split(':').filter(Boolean));
  const groups = [...head, ...Array<string>(8 - head.length - tail.length).fill('0'), ...tail];
  return `${groups
    .slice(0, 4)
    .map((group) => parseInt(group, 16).toString(16))
    .join(':')}::/64`;
}

/** X-Forwarded-For counts only as far as it was written by the trusted proxies. */
export function addressResolver(trustedProxies: string[]): AddressOf {
  const trust = trustedProxies.length > 0 ? proxyAddr.compile(trustedProxies) : undefined;
  return (request) => {
    const forwarded = trust && proxyAddr(request, trust);
    return networkOf(
      forwarded !== undefined && isIP(forwarded) ? forwarded : (request.socket.remoteAddress ?? ''),
    );
  };
}
