import { ConfigError } from '../../platform/errors/errors.js';
import { httpUrl } from '../../platform/values/schemas.js';
import type { Environment } from '../config/environment.js';

export interface TraceSettings {
  url: string;
  protocol: (typeof protocols)[number];
  /** Gives the share of traces to keep, from 0 to 1. */
  ratio: number;
  /** Tells whether a caller's `traceparent` decides in place of `ratio`. */
  followsParent: boolean;
}

const protocols = ['http/protobuf', 'http/json'] as const;

/**
 * Reads the tracing settings, or returns undefined if there is nowhere to send traces. The
 * variables' names are OpenTelemetry's own:
 * https://opentelemetry.io/docs/specs/otel/configuration/sdk-environment-variables/
 */
export function traceSettingsOf(environment: Environment): TraceSettings | undefined {
  const read = (name: string): string | undefined => environment[name]?.trim() || undefined;
  const nameOf = (ending: string): string =>
    `OTEL_EXPORTER_OTLP_${read(`OTEL_EXPORTER_OTLP_TRACES_${ending}`) ? 'TRACES_' : ''}${ending}`;

  const endpoint = nameOf('ENDPOINT');
  const given = read(endpoint);
  const isOff = /^true$/i.test(read('OTEL_SDK_DISABLED') ?? '');
  if (!given || isOff || read('OTEL_TRACES_EXPORTER') === 'none') return undefined;
  const base = httpUrl.safeParse(given).data;
  if (!base) throw new ConfigError(`${endpoint}: expected an http or https URL`);

  const asked = read(nameOf('PROTOCOL')) ?? protocols[0];
  const protocol = protocols.find((known) => known === asked);
  if (!protocol) throw new ConfigError(`${nameOf('PROTOCOL')}: expected ${protocols.join(' or ')}`);

  const sampler = read('OTEL_TRACES_SAMPLER')?.toLowerCase() ?? 'parentbased_always_on';
  const ratios = new Map([
    ['always_on', 1],
    ['always_off', 0],
    ['traceidratio', Number(read('OTEL_TRACES_SAMPLER_ARG') ?? 1)],
  ]);
  const ratio = ratios.get(sampler.replace(/^parentbased_/, ''));
  if (ratio === undefined) {
    const names = [...ratios.keys()].join(', ');
    throw new ConfigError(
      `OTEL_TRACES_SAMPLER: expected ${names}, or parentbased_ and one of them`,
    );
  }
  if (!(ratio >= 0 && ratio <= 1)) {
    throw new ConfigError('OTEL_TRACES_SAMPLER_ARG: expected a number from 0 to 1');
  }
  const url = endpoint.includes('TRACES') ? given : `${base}/v1/traces`;
  return { url, protocol, ratio, followsParent: sampler.startsWith('parentbased_') };
}
