import { Field, ID, InputType } from 'type-graphql';
import { z } from 'zod';
import { fileName } from '../../../platform/files/file-names.js';
import { extensionOf } from '../../../platform/files/file-types.js';
import { ByteSize, SourceJobInput } from '../../../platform/graph/index.js';
import { ProjectInput } from '../inputs.js';
import { targetWorkzone, workzoneOption } from '../workzones/inputs.js';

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
