import { ArgsType, Field, InputType } from 'type-graphql';
import { UserError } from '../errors/errors.js';
import type { VendorAdapter, VendorDefinition } from '../vendor/adapter.js';
import { type Reporter, toAnswer } from '../vendor/reporters.js';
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

/** The fields of an input that a client sends on: all but `source`, and the ids that go in the path. */
export type InputFields<Input, Ids extends keyof Input = never> = Omit<Input, 'source' | Ids>;

@InputType()
export abstract class SourceJobInput extends JobInput {
  @Field(() => String, sourceOption)
  source?: string | null;
}

/** One request's way to each source at a vendor: its clients and loaders, built when first used. */
export interface Sessions<Session> {
  /** For the source that an argument names, or for the vendor's only one. */
  named(context: Context, name?: string | null): Session;
  /** For the source of a catalog item; null if that is at another vendor. */
  of(context: Context, item: { source: string }): Session | null;
}

export function sessionsOf<Adapter extends VendorAdapter, Session extends VendorSession>(
  vendor: VendorDefinition<unknown, Adapter>,
  open: (source: Source<Adapter>, callerId: string, report: Reporter) => Session,
): Sessions<Session> {
  const sessionAt = (context: Context, source: Source<Adapter>): Session =>
    context.once(source, () => open(source, context.caller.id, toAnswer(context)));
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
