import { Field, Float, InputType, ObjectType } from 'type-graphql';
import { connectionOf, Payload } from '../../../platform/graph/index.js';
import { DatedRecord } from '../common-types.js';
import type { ProjectSession } from '../projects/session.js';

const description =
  "A crop's box and camera. Cintoo does not publish their notation, so take them from another crop.";

@ObjectType({ description })
@InputType('CintooCropViewInput', { description })
export class CintooCropView {
  @Field(() => String, { description: 'The planes of the box, in the scene.' })
  box!: string;

  @Field(() => String, { description: 'The same planes, relative to the camera.' })
  cameraBox!: string;

  @Field(() => String, { description: 'How the box is turned.' })
  rotation!: string;

  @Field(() => String, { description: '`overview`, `ground`, `scan` or `arcrotate`.' })
  cameraType!: string;

  @Field(() => String, { description: 'Where the camera stands and looks.' })
  cameraState!: string;

  @Field(() => String, { description: 'The scan that it starts from.' })
  scan!: string;

  @Field(() => String, { nullable: true, description: 'The scans that it draws on.' })
  layers?: string | null;

  @Field(() => Float, { nullable: true, description: 'A number that Cintoo does not explain.' })
  oview?: number | null;

  @Field(() => String, { nullable: true, description: 'A text that Cintoo does not explain.' })
  settings?: string | null;
}

@ObjectType({ description: "A saved box that cuts a part out of a project's scans." })
export class CintooCrop extends DatedRecord {
  @Field(() => String, { description: 'What people call it.' })
  name!: string;

  @Field(() => CintooCropView, { description: 'What it cuts out, and how that is seen.' })
  view!: CintooCropView;

  @Field(() => String, { nullable: true, description: 'The blob that holds its picture.' })
  thumbnailBlobName?: string | null;

  workzoneId!: string;

  session!: ProjectSession;
}

export const CintooCropConnection = connectionOf('CintooCrop', () => CintooCrop);

@ObjectType({ description: 'The crop that a mutation made or changed.' })
export class CintooCropPayload extends Payload {
  @Field(() => CintooCrop, { nullable: true, description: 'Null if it was refused.' })
  crop?: CintooCrop;
}
