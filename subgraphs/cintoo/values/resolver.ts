import { Args, ArgsType, Field, FieldResolver, Resolver, Root } from 'type-graphql';
import { type Page, PageArgs } from '../../../platform/graph/index.js';
import { filterRecords, readable } from '../../../platform/vendor/records.js';
import { CintooQuery } from '../query.js';
import {
  CintooDetectionClass,
  type CintooKnownSpatialReference,
  CintooKnownSpatialReferenceConnection,
} from './types.js';

@ArgsType()
class SpatialReferencesArgs extends PageArgs {
  @Field(() => String, {
    nullable: true,
    description: 'Text to find, in any case, in the name or in a code such as `EPSG:27700`.',
  })
  search?: string | null;
}

@Resolver(() => CintooQuery)
export class ValuesResolver {
  @FieldResolver(() => [CintooDetectionClass], {
    nullable: true,
    description: 'What `cintooDetectTags` can look for.',
  })
  async detectionClasses(@Root() { session }: CintooQuery): Promise<CintooDetectionClass[]> {
    return readable(await session.api.values.detectionClasses(), session.onSkipped);
  }

  @FieldResolver(() => CintooKnownSpatialReferenceConnection, {
    nullable: true,
    description: 'The coordinate reference systems that Cintoo knows.',
  })
  async spatialReferences(
    @Root() { session, id }: CintooQuery,
    @Args(() => SpatialReferencesArgs) args: SpatialReferencesArgs,
  ): Promise<Page<CintooKnownSpatialReference>> {
    const search = args.search?.trim().toLowerCase() ?? '';
    const found = filterRecords(
      await session.api.values.spatialReferences(),
      ({ authName, code, name }) => `${authName}:${code} ${name}`.toLowerCase().includes(search),
      () => true,
    );
    return session.page([id, 'spatialReferences', search], args, found);
  }

  @FieldResolver(() => [String], { nullable: true, description: 'The names of its permissions.' })
  async permissions(@Root() { session }: CintooQuery): Promise<string[]> {
    return readable(await session.api.values.permissions(), session.onSkipped);
  }
}
