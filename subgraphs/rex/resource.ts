import { Field, ID, ObjectType } from 'type-graphql';
import { DateTime } from '../../platform/graph/index.js';
import type { Resource } from './hal/wire.js';
import type { RexSession } from './session.js';

export type Maybe<T> = Promise<T | null>;

/** What projects, files and references share. Each may start as an excerpt from a list. */
@ObjectType()
export abstract class RexResource<Wire extends Resource> {
  @Field(() => ID, { description: 'Its URN. Arguments also take the number that ends it.' })
  id: string;

  private whole?: Maybe<Wire>;

  constructor(
    readonly session: RexSession,
    readonly record: Wire,
  ) {
    this.id = record.id;
  }

  protected abstract readWhole(): Maybe<Wire>;

  /** Reads the whole record, once, and only for a field that the excerpt lacks. */
  protected async read<Name extends keyof Wire>(name: Name): Maybe<NonNullable<Wire[Name]>> {
    const isKnown = this.record[name] !== undefined || this.record.isWhole;
    const record = isKnown ? this.record : await (this.whole ??= this.readWhole());
    return record?.[name] ?? null;
  }

  @Field(() => String, { nullable: true, description: 'Free text that apps classify it by.' })
  type(): Maybe<string> {
    return this.read('type');
  }

  @Field(() => String, { nullable: true, description: 'What it is, at any length.' })
  description(): Maybe<string> {
    return this.read('description');
  }

  @Field(() => DateTime, { nullable: true, description: 'When it was made.' })
  createdAt(): Maybe<string> {
    return this.read('dateCreated');
  }

  @Field(() => ID, { nullable: true, description: 'The user who made it.' })
  createdById(): Maybe<string> {
    return this.read('createdBy');
  }

  @Field(() => DateTime, { nullable: true, description: 'When it was last changed.' })
  updatedAt(): Maybe<string> {
    return this.read('lastUpdated');
  }

  @Field(() => ID, { nullable: true, description: 'The user who last changed it.' })
  updatedById(): Maybe<string> {
    return this.read('updatedBy');
  }
}
