import { Field, Float, ID, InputType, Int, ObjectType } from 'type-graphql';
import { ByteSize, connectionOf, DateTime, Json, Payload } from '../../../platform/graph/index.js';
import { CintooVector, DatedRecord } from '../common-types.js';
import type { ProjectSession } from '../projects/session.js';

@ObjectType({ description: 'A rotation, as a quaternion.' })
@InputType('CintooQuaternionInput', { description: 'A rotation, as a quaternion of length 1.' })
export class CintooQuaternion extends CintooVector {
  @Field(() => Float, { description: 'The scalar part.' })
  w!: number;
}

@ObjectType({
  description: "Where a file stands in its project's coordinates, in metres. Z is taken to be up.",
})
export class CintooPlacement {
  @Field(() => CintooVector, { description: 'Where its origin is.' })
  translation!: CintooVector;

  @Field(() => CintooQuaternion, { description: 'How it is turned.' })
  rotation!: CintooQuaternion;

  @Field(() => CintooVector, { description: 'How it is stretched.' })
  scale!: CintooVector;
}

@ObjectType({ description: 'The picture that a scan or a 360° image gives of its surroundings.' })
export class CintooPanorama {
  @Field(() => Int, { description: 'In pixels.' })
  width!: number;

  @Field(() => Int, { description: 'In pixels.' })
  height!: number;

  @Field(() => Float, { nullable: true, description: 'The angle of its left edge, in radians.' })
  azimuthLeft?: number | null;

  @Field(() => Float, { nullable: true, description: 'The angle of its right edge, in radians.' })
  azimuthRight?: number | null;

  @Field(() => Float, { nullable: true, description: 'The angle of its top edge, in radians.' })
  elevationTop?: number | null;

  @Field(() => Float, { nullable: true, description: 'The angle of its bottom edge, in radians.' })
  elevationBottom?: number | null;
}

@ObjectType({ description: 'A scan, a model or a document in a work zone.' })
export class CintooFile extends DatedRecord {
  @Field(() => String, { description: 'What people call it. It need not be unique.' })
  name!: string;

  @Field(() => String, { description: 'Such as `scan`, `model`, `geoImage` or `document`.' })
  category!: string;

  @Field(() => ByteSize, { nullable: true, description: 'How large it is.' })
  size?: number | null;

  @Field(() => DateTime, { nullable: true, description: 'When Cintoo finished importing it.' })
  importedAt?: string | null;

  @Field(() => String, {
    nullable: true,
    description:
      "The blob that holds its bytes, if any. A scan's may be in a format of Cintoo's own.",
  })
  blobName?: string | null;

  @Field(() => CintooPlacement, { nullable: true, description: 'Null for documents and the like.' })
  placement?: CintooPlacement | null;

  @Field(() => CintooPanorama, { nullable: true, description: 'For scans and 360° images.' })
  panorama?: CintooPanorama | null;

  @Field(() => String, { nullable: true, description: 'What is recorded about a scan.' })
  scanInfo?: string | null;

  @Field(() => Json, { nullable: true, description: 'Where it came from; varies by category.' })
  src?: unknown;

  workzoneId?: string | null;
  formatId?: string | null;
  blobPreview?: string | null;

  session!: ProjectSession;
}

export const CintooFileConnection = connectionOf('CintooFile', () => CintooFile);

@ObjectType({ description: 'A type of file that Cintoo knows.' })
export class CintooFormat {
  @Field(() => ID, { description: "Cintoo's URN." })
  id!: string;

  @Field(() => String, { description: 'What people call it.' })
  name!: string;

  @Field(() => String, { nullable: true, description: 'What it is.' })
  description?: string | null;

  @Field(() => String, { nullable: true, description: 'How the names of such files end.' })
  extension?: string | null;

  @Field(() => String, { nullable: true, description: 'The category of such files.' })
  category?: string | null;

  @Field(() => Boolean, { description: 'False if such files come in only through Cintoo Connect.' })
  canBeUploaded!: boolean;
}

@ObjectType({ description: "A link to a blob in Cintoo's storage. It needs no credentials." })
export class CintooBlobLink {
  @Field(() => String, { description: 'Where to GET the bytes.' })
  url!: string;

  @Field(() => DateTime, { nullable: true, description: 'When it stops working, if Cintoo says.' })
  expiresAt?: string | null;
}

@ObjectType({ description: 'An HTTP header.' })
export class CintooUploadHeader {
  @Field(() => String, { description: 'Such as `Content-MD5`.' })
  name!: string;

  @Field(() => String, { description: 'To be sent as it is.' })
  value!: string;
}

@ObjectType({ description: "Where to send one file's bytes." })
export class CintooUploadTarget {
  @Field(() => String, { description: "The file's name." })
  name!: string;

  @Field(() => String, { description: 'PUT the bytes here, with `headers` and no credentials.' })
  url!: string;

  @Field(() => [CintooUploadHeader], { description: 'What storage demands with the bytes.' })
  headers!: CintooUploadHeader[];

  @Field(() => DateTime, { description: 'When the URL stops working.' })
  expiresAt!: string;

  @Field(() => String, { nullable: true, description: 'The blob that the bytes will be.' })
  blobName?: string | null;
}

@ObjectType({ description: 'Where to send the bytes of some files.' })
export class CintooSignUploadsPayload extends Payload {
  @Field(() => [CintooUploadTarget], { nullable: true, description: 'Null if it was refused.' })
  targets?: CintooUploadTarget[];
}

@ObjectType({ description: 'The files that a mutation added or changed.' })
export class CintooFilesPayload extends Payload {
  written?: { session: ProjectSession; ids: string[] };
}

@ObjectType({ description: 'The file that a mutation changed.' })
export class CintooFilePayload extends Payload {
  @Field(() => CintooFile, { nullable: true, description: 'Null if it was refused.' })
  file?: CintooFile;
}
