// Defines the schema of sitegraph.yaml, and turns its validation errors into plain messages.
import { z } from 'zod';
import { ConfigError } from '../../platform/errors/errors.js';
import { platformSections } from '../../platform/settings.js';
import {
  durationOrNever,
  flag,
  httpUrl,
  timeout,
  wholeNumber,
} from '../../platform/values/schemas.js';
import type { SourceSettings } from '../../platform/vendor/sources.js';
import { vendors } from '../subgraphs.js';
import { subgraphsSection } from './subgraph-settings.js';

const vendorKeys = vendors.map(({ key }) => key);

/** Every source takes these keys. Its vendor's schema reads the rest. */
const commonKeys = z.looseObject({
  vendor: z
    .string()
    .toLowerCase()
    .pipe(z.enum(vendorKeys, `expected one of ${vendorKeys.join(', ')}`)),
  syncEvery: durationOrNever.prefault('5m'),
  timeout: timeout.prefault('30s'),
  concurrency: wholeNumber.prefault(8),
});

const source = commonKeys.transform(
  ({ vendor: key, syncEvery, timeout, concurrency, ...rest }, context) => {
    const vendor = vendors[vendorKeys.indexOf(key)];
    const result = vendor.settings.safeParse(rest, { error: expectationOf });
    for (const issue of result.error?.issues ?? []) context.addIssue({ ...issue });
    return { vendor, syncEvery, timeout, concurrency, vendorSettings: result.data };
  },
);

const sourceName = z
  .string()
  .regex(
    /^[A-Za-z][\w-]{0,63}$/,
    'expected a name of letters, digits, "-" and "_" that starts with a letter',
  );

const configSchema = z.strictObject({
  sources: z
    .record(sourceName, source)
    .prefault({})
    .transform((byName): SourceSettings[] =>
      Object.entries(byName).map(([name, settings]) => ({ name, ...settings })),
    ),
  /** Says where callers reach the gateway, if it is behind a proxy. */
  publicUrl: httpUrl.optional(),
  cors: z
    .strictObject({
      /** Lists the origins that may call the graph from a browser. `*` allows any. */
      origins: z
        .array(z.literal('*').or(httpUrl.transform((url) => new URL(url).origin)))
        .default([]),
    })
    .prefault({}),
  subgraphs: subgraphsSection,
  metrics: z
    .strictObject({
      /** Serves `/metrics` without a key. */
      public: flag.default(false),
    })
    .prefault({}),
  planner: z.enum(['auto', 'javascript']).default('auto'),
  ...platformSections,
});

/** Holds the contents of sitegraph.yaml, validated and with defaults filled in. */
export type Config = z.output<typeof configSchema>;

/**
 * Validates a configuration. Each error names `origin` (the file), the key, and what was expected.
 */
export function parseConfig(value: unknown, origin: string): Config {
  const result = configSchema.safeParse(value ?? {}, { error: expectationOf });
  if (result.success) return result.data;
  const problems = result.error.issues.flatMap(problemsOf);
  throw new ConfigError(problems.map((problem) => `${origin}: ${problem}`).join('\n'));
}

const typeNames: Record<string, string> = {
  string: 'text',
  object: 'a block of keys',
  record: 'a block of keys',
  array: 'a list',
};

function expectationOf(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.code === 'invalid_value') return `expected one of ${issue.values.join(', ')}`;
  if (issue.code !== 'invalid_type') return undefined;
  const expected = `expected ${typeNames[issue.expected] ?? `a ${issue.expected}`}`;
  return issue.input === undefined ? `${expected}, but it is missing` : expected;
}

function problemsOf(issue: z.core.$ZodIssue): string[] {
  const at = (...keys: string[]): string => [...issue.path, ...keys].join('.') || 'the top level';
  if (issue.code === 'unrecognized_keys') {
    return issue.keys.map((key) => `${at(key)}: no such key; check its spelling and indentation`);
  }
  return [`${at()}: ${issue.code === 'invalid_key' ? issue.issues[0].message : issue.message}`];
}
