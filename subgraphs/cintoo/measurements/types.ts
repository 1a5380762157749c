import { Field, Float, ObjectType } from 'type-graphql';
import { connectionOf } from '../../../platform/graph/index.js';
import { CintooVector, DatedRecord } from '../common-types.js';
import type { ProjectSession } from '../projects/session.js';

@ObjectType({
  description:
    "A distance that someone measured in Cintoo's viewer. Cintoo does not name its unit.",
})
export class CintooMeasurement extends DatedRecord {
  @Field(() => String, { description: 'What people call it.' })
  name!: string;

  @Field(() => CintooVector, { nullable: true, description: 'Where it begins.' })
  startPoint?: CintooVector | null;

  @Field(() => CintooVector, { nullable: true, description: 'Where it ends.' })
  endPoint?: CintooVector | null;

  @Field(() => Float, { nullable: true, description: 'How long it is.' })
  length?: number | null;

  @Field(() => Float, { nullable: true, description: 'How high it is.' })
  height?: number | null;

  @Field(() => Float, { nullable: true, description: 'How wide it is.' })
  width?: number | null;

  @Field(() => String, { nullable: true, description: "The camera, in the viewer's own notation." })
  cameraState?: string | null;

  workzoneId?: string | null;
  scanId?: string | null;
  thumbnailBlobName?: string | null;

  session!: ProjectSession;
}

export const CintooMeasurementConnection = connectionOf(
  'CintooMeasurement',
  () => CintooMeasurement,
);
