import { Field, ID, ObjectType } from 'type-graphql';
import { connectionOf } from '../../../platform/graph/index.js';
import { CintooSpatialReference } from '../projects/types.js';

@ObjectType({ description: "A sort of thing that Cintoo's AI can find in scans." })
export class CintooDetectionClass {
  @Field(() => String, { description: 'What `cintooDetectTags` takes in `classes`.' })
  name!: string;

  @Field(() => String, { nullable: true, description: 'The group that it is listed in.' })
  category?: string | null;
}

@ObjectType({ description: "A choice for a project's `spatialReference`." })
export class CintooKnownSpatialReference extends CintooSpatialReference {
  @Field(() => ID, { description: 'Its authority and code, such as `EPSG:27700`.' })
  id!: string;

  @Field(() => String, { description: 'Such as `OSGB36 / British National Grid`.' })
  name!: string;

  @Field(() => String, { nullable: true, description: 'What kind of system it is.' })
  kind?: string | null;

  @Field(() => Boolean, { description: 'If so, a project may keep it but not take it.' })
  isDeprecated!: boolean;
}

export const CintooKnownSpatialReferenceConnection = connectionOf(
  'CintooKnownSpatialReference',
  () => CintooKnownSpatialReference,
);
