import { Arg, FieldResolver, ID, Resolver, Root } from 'type-graphql';
import { findById } from '../lookups.js';
import { RexQuery } from '../query.js';
import type { Maybe } from '../resource.js';
import { RexReference } from './types.js';

@Resolver(() => RexQuery)
export class ReferenceQueries {
  @FieldResolver(() => RexReference, { nullable: true, description: 'One reference, by its id.' })
  async reference(
    @Root() { session }: RexQuery,
    @Arg('id', () => ID, { description: 'Its URN or its number.' }) id: string,
  ): Maybe<RexReference> {
    const reference = await findById('rex-reference', session.references, id);
    return reference && new RexReference(session, reference);
  }

  @FieldResolver(() => RexReference, {
    nullable: true,
    description: 'The reference with that key, in whichever project.',
  })
  async referenceByKey(
    @Root() { session }: RexQuery,
    @Arg('key', () => String, { description: 'The exact key.' }) key: string,
  ): Maybe<RexReference> {
    const reference = await session.references.byKey(key);
    return reference && new RexReference(session, reference);
  }
}
