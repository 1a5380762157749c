import { type ClassType, FieldResolver, ID, Resolver, Root } from 'type-graphql';

/**
 * Adds `id` to a type whose own id at the vendor is not unique in the graph, as clients' caches
 * need it to be. `partsOf` gives the name of a record's source, and what identifies it there.
 */
export function cacheIdOf<T extends object>(
  type: ClassType<T>,
  partsOf: (record: T) => string[],
): ClassType {
  @Resolver(() => type)
  class CacheIdResolver {
    @FieldResolver(() => ID, {
      description: "Unique in the whole graph, for clients' caches. No argument takes it.",
    })
    id(@Root() record: T): string {
      return [type.name, ...partsOf(record).map(encodeURIComponent)].join(':');
    }
  }
  return CacheIdResolver;
}
