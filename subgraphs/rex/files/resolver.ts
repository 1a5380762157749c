import { Arg, FieldResolver, ID, Resolver, Root } from 'type-graphql';
import { findById } from '../lookups.js';
import { RexQuery } from '../query.js';
import type { Maybe } from '../resource.js';
import { RexFile } from './types.js';

@Resolver(() => RexQuery)
export class FileQueries {
  @FieldResolver(() => RexFile, { nullable: true, description: 'One file, by its id.' })
  async file(
    @Root() { session }: RexQuery,
    @Arg('id', () => ID, { description: 'Its URN or its number.' }) id: string,
  ): Maybe<RexFile> {
    const file = await findById('project-file', session.files, id);
    return file && new RexFile(session, file);
  }
}
