// Keeps webhooks from reaching private networks (server-side request forgery).
import { lookup } from 'node:dns';
import type { LookupFunction } from 'node:net';
import ipaddr from 'ipaddr.js';
import { UserError } from '../errors/errors.js';

/** Allows only the public internet, unless the configuration names the address's network. */
export function isAllowedAddress(address: string, allowedNetworks: readonly string[]): boolean {
  // This also unwraps an IPv4 address that is written as IPv6.
  const parsed = ipaddr.process(address);
  const isListed = allowedNetworks
    .map((network) => ipaddr.parseCIDR(network))
    .some((network) => network[0].kind() === parsed.kind() && parsed.match(network));
  // Of IPv6, only 2000::/3 has been given out to the internet.
  const isGlobal = parsed.kind() === 'ipv4' || parsed.match(ipaddr.parseCIDR('2000::/3'));
  return isListed || (isGlobal && parsed.range() === 'unicast');
}

function forbidden(host: string): UserError {
  const message = `${host} is not a public address. To allow it, add its network to webhooks.allowedNetworks.`;
  return new UserError('TARGET_NOT_ALLOWED', message, ['url']);
}

/** Node does no look-up for a host that is already an address, so such a host is checked here. */
export function checkLiteralHost({ hostname }: URL, allowedNetworks: readonly string[]): void {
  const host = hostname.replace(/^\[|\]$/g, '');
  if (ipaddr.isValid(host) && !isAllowedAddress(host, allowedNetworks)) throw forbidden(host);
}

/**
 * Checks the very addresses that the socket will use, so that a name cannot be rebound after the
 * check.
 */
export function guardedLookup(allowedNetworks: readonly string[]): LookupFunction {
  return (hostname, options, done) =>
    lookup(hostname, { ...options, all: true }, (error, found) => {
      if (error) return done(error, []);
      const allowed = found.filter(({ address }) => isAllowedAddress(address, allowedNetworks));
      if (allowed.length === 0) return done(forbidden(hostname), []);
      return options.all ? done(null, allowed) : done(null, allowed[0].address, allowed[0].family);
    });
}
