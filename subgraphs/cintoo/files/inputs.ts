import { Field, ID, InputType } from 'type-graphql';
import { z } from 'zod';
import { fileName } from '../../../platform/files/file-names.js';
import { extensionOf } from '../../../platform/files/file-types.js';
import { ByteSize, SourceJobInput } from '../../../platform/graph/index.js';
import { displayName } from '../../../platform/values/schemas.js';
import { omittable } from '../../../platform/vendor/input-rules.js';
import { CintooVector } from '../common-types.js';
import { ProjectInput, urn } from '../inputs.js';
import { point } from '../wire.js';
import { targetWorkzone, workzoneOption } from '../workzones/inputs.js';
import { CintooQuaternion } from './types.js';

/** Cintoo tells a file's format by its extension. */
export const uploadName = z.object({
  name: fileName.refine(extensionOf, 'Cintoo needs a name with an extension, such as plan.pdf'),
});

@InputType({ description: 'A file of the graph to put into a Cintoo work zone.' })
export class CintooUploadFileInput extends SourceJobInput {
  @Field(() => ID, { description: "Cintoo's id of the project." })
  projectId!: string;

  @Field(() => ID, workzoneOption)
  workzoneId?: string | null;

  @Field(() => ID, { description: 'The id of any `File`, held here or at a vendor.' })
  fileId!: string;

  @Field(() => String, { nullable: true, description: 'Left out, the file keeps its name.' })
  name?: string | null;
}

export const upload = uploadName.extend({ workzoneId: targetWorkzone });

@InputType({ description: 'A file whose bytes you send to storage yourself.' })
export class CintooDeclaredFileInput {
  @Field(() => String, { description: 'With its extension.' })
  name!: string;

  @Field(() => ByteSize, { description: 'Its exact size.' })
  size!: number;

  @Field(() => String, { description: 'The MD5 of its bytes, in hexadecimal.' })
  md5!: string;
}

@InputType()
abstract class DirectUploadInput extends ProjectInput {
  @Field(() => ID, workzoneOption)
  workzoneId?: string | null;

  @Field(() => [CintooDeclaredFileInput], { description: 'At least one.' })
  files!: CintooDeclaredFileInput[];
}

@InputType({ description: 'Files to get upload URLs for.' })
export class CintooSignUploadsInput extends DirectUploadInput {}

@InputType({ description: 'Files whose bytes have been sent, given as they were when signing.' })
export class CintooRegisterUploadsInput extends DirectUploadInput {}

const md5 = z.hash('md5', { error: 'Expected 32 hexadecimal digits' }).toLowerCase();
export const directUpload = z.object({
  workzoneId: targetWorkzone,
  files: z.array(uploadName.extend({ size: z.number(), md5 })).min(1),
});

@InputType({ description: "A file's new name." })
export class CintooRenameFileInput extends ProjectInput {
  @Field(() => ID, { description: "Cintoo's id of the file." })
  cintooFileId!: string;

  @Field(() => String, { description: 'What to call it. It keeps its extension.' })
  name!: string;
}

export const newName = z.object({ name: displayName });

@InputType({ description: 'Where a file is to stand. What is left out stays as it is.' })
export class CintooTransformationInput {
  @Field(() => ID, { description: "Cintoo's id of a scan, a model, a 360° image or a 3D video." })
  cintooFileId!: string;

  @Field(() => CintooVector, { nullable: true, description: 'Where its origin is, in metres.' })
  translation?: CintooVector | null;

  @Field(() => CintooQuaternion, { nullable: true, description: 'How it is turned there.' })
  rotation?: CintooQuaternion | null;

  @Field(() => CintooVector, { nullable: true, description: 'Only a 3D video takes it.' })
  scale?: CintooVector | null;
}

@InputType({ description: 'Files of one project to move or turn.' })
export class CintooTransformFilesInput extends ProjectInput {
  @Field(() => [CintooTransformationInput], { description: 'At least one, and each file once.' })
  files!: CintooTransformationInput[];
}

/** Any other length would stretch the file. One that is off only by rounding is corrected. */
const unitQuaternion = point
  .extend({ w: z.number() })
  .refine(
    ({ x, y, z, w }) => Math.abs(Math.hypot(x, y, z, w) - 1) < 0.01,
    'Expected a quaternion of length 1',
  )
  .transform(({ x, y, z, w }) => {
    const length = Math.hypot(x, y, z, w);
    return { x: x / length, y: y / length, z: z / length, w: w / length };
  });

const transformation = z
  .object({
    cintooFileId: urn('file'),
    translation: omittable(point),
    rotation: omittable(unitQuaternion),
    scale: omittable(point.refine(({ x, y, z }) => x * y * z !== 0, 'Expected no scale of 0')),
  })
  .refine(
    ({ translation, rotation, scale }) => translation ?? rotation ?? scale,
    'Expected a translation, a rotation or a scale',
  );
export type Transformation = z.infer<typeof transformation>;

export const transformations = z.object({
  files: z
    .array(transformation)
    .min(1, 'Expected at least one file')
    .refine(
      (files) => new Set(files.map(({ cintooFileId }) => cintooFileId)).size === files.length,
      'Expected each file once',
    ),
});
