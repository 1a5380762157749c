import { Field, ID, InputType } from 'type-graphql';
import { SourceInput } from '../../../platform/graph/index.js';
import {
  projectIdOption,
  RexDetailsInput,
  rexFileIdOption,
  thumbnailFileOption,
} from '../inputs.js';

@InputType({ description: 'A new file, without content. A model needs the `type` "rex".' })
export class RexCreateFileInput extends RexDetailsInput {
  @Field(() => ID, projectIdOption)
  projectId!: string;

  @Field(() => String, { description: 'Unique in the project.' })
  name!: string;

  @Field(() => ID, {
    nullable: true,
    description: 'The reference to attach it to. A model shows only on one below the root.',
  })
  referenceId?: string | null;
}

@InputType({ description: 'Changes to a file. A field left out stays, and null clears it.' })
export class RexUpdateFileInput extends RexDetailsInput {
  @Field(() => ID, rexFileIdOption)
  rexFileId!: string;

  @Field(() => String, {
    nullable: true,
    description:
      'A new name. It cannot be cleared. Unless the file is a model, its extension is kept.',
  })
  name?: string | null;
}

@InputType({ description: 'The file to delete.' })
export class RexDeleteFileInput extends SourceInput {
  @Field(() => ID, rexFileIdOption)
  rexFileId!: string;
}

@InputType({ description: 'A file and its new picture.' })
export class RexSetFileThumbnailInput extends SourceInput {
  @Field(() => ID, rexFileIdOption)
  rexFileId!: string;

  @Field(() => ID, thumbnailFileOption)
  fileId!: string;
}
