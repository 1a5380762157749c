// Lets a vendor's resolvers take a `source` argument and find that source's session in a request.
import { ArgsType, Field, InputType } from 'type-graphql';
import { UserError } from '../errors/errors.js';
import type { VendorAdapter, VendorDefinition } from '../vendor/adapter.js';
import { reportSkips, type SkipHandler } from '../vendor/skip-handlers.js';
import type { VendorSession } from '../vendor/session.js';
import type { Source } from '../vendor/sources.js';
import type { Context } from './context.js';
import { JobInput } from './start-job.js';

export const sourceOption = {
  nullable: true,
  description: "The source's name. It may be left out where the vendor has only one.",
} as const;

@ArgsType()
export class SourceArgs {
  @Field(() => String, sourceOption)
  source?: string | null;
}

@InputType()
export abstract class SourceInput {
  @Field(() => String, sourceOption)
  source?: string | null;
}

/** A client takes an input's fields without `source`, and without the ids that go in the path. */
export type InputFields<Input, Ids extends keyof Input = never> = Omit<Input, 'source' | Ids>;

@InputType()
export abstract class SourceJobInput extends JobInput {
  @Field(() => String, sourceOption)
  source?: string | null;
}

/**
 * Finds a request's session for a source at one vendor. A session is opened when it is first used.
 */
export interface Sessions<Session> {
  /** Returns the session of the source that an argument names, or of the vendor's only source. */
  named(context: Context, name?: string | null): Session;
  /**
   * Returns the session of a catalog item's source, or null if that source is at another vendor.
   */
  of(context: Context, item: { source: string }): Session | null;
}

export function sessionsOf<Adapter extends VendorAdapter, Session extends VendorSession>(
  vendor: VendorDefinition<unknown, Adapter>,
  open: (source: Source<Adapter>, callerId: string, onSkipped: SkipHandler) => Session,
): Sessions<Session> {
  const sessionAt = (context: Context, source: Source<Adapter>): Session =>
    context.once(source, () => open(source, context.caller.id, reportSkips(context)));
  return {
    named: (context, name) =>
      sessionAt(context, pickSource(context.platform.sources.at(vendor), vendor, name)),
    of(context, item) {
      const source = context.platform.sources.at(vendor).find(({ name }) => name === item.source);
      return source ? sessionAt(context, source) : null;
    },
  };
}

function pickSource<Adapter extends VendorAdapter>(
  sources: Source<Adapter>[],
  vendor: VendorDefinition<unknown, Adapter>,
  name?: string | null,
): Source<Adapter> {
  const matches = name == null ? sources : sources.filter((source) => source.name === name);
  if (matches.length === 1) return matches[0];

  const names = sources.map((source) => `"${source.name}"`).join(', ');
  const message =
    sources.length === 0
      ? `No ${vendor.title} source is configured.`
      : `Give "source" as the name of a ${vendor.title} source: ${names}.`;
  throw new UserError('UNKNOWN_SOURCE', message, ['source']);
}
