// Keeps webhooks from reaching private networks (server-side request forgery).
import dns from 'node:dns/promises';
import type { LookupAddress, LookupOptions } from 'node:dns';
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

/** The look-up that each key's webhooks began last. */
const lastLookups = new Map<string, Promise<unknown>>();

/**
 * A look-up cannot be cancelled, and Node runs only two at once for the whole process. So a key's
 * are made one at a time, and its slow name servers cannot hold up everyone else's.
 */
function lookUpInTurn(
  { owner, signal }: Asker,
  hostname: string,
  options: LookupOptions,
): Promise<LookupAddress[]> {
  const lookUp = (): Promise<LookupAddress[]> => {
    signal.throwIfAborted();
    return dns.lookup(hostname, { ...options, all: true });
  };
  if (owner === null) return lookUp();
  const found = (lastLookups.get(owner) ?? Promise.resolve()).then(lookUp);
  const forget = (): void => void (lastLookups.get(owner) === ended && lastLookups.delete(owner));
  const ended: Promise<void> = found.then(forget, forget);
  lastLookups.set(owner, ended);
  return found;
}

interface Asker {
  owner: string | null;
  signal: AbortSignal;
}

/**
 * Checks the very addresses that the socket will use, so that a name cannot be rebound after the
 * check.
 */
export function guardedLookup(allowedNetworks: readonly string[], asker: Asker): LookupFunction {
  return (hostname, options, done) =>
    void lookUpInTurn(asker, hostname, options).then(
      (found) => {
        const allowed = found.filter(({ address }) => isAllowedAddress(address, allowedNetworks));
        if (allowed.length === 0) return done(forbidden(hostname), []);
        if (options.all) return done(null, allowed);
        return done(null, allowed[0].address, allowed[0].family);
      },
      (error: Error) => done(error, []),
    );
}
