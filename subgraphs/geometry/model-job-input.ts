import { Field, ID, InputType } from 'type-graphql';
import { JobInput } from '../../platform/graph/index.js';

/** The base of the input of a job that reads one model. */
@InputType()
export abstract class ModelJobInput extends JobInput {
  @Field(() => ID, {
    description: "Any file in the graph: an upload, a zip holding a model, or a vendor's file.",
  })
  fileId!: string;

  @Field(() => [ID], {
    nullable: true,
    description:
      "Materials, buffers and textures that the model names. The file's own companions, and its neighbours at a vendor, are found without being given.",
  })
  companionFileIds?: string[] | null;
}
