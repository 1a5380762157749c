import { Field, ObjectType } from 'type-graphql';
import { connectionOf } from '../../../platform/graph/index.js';
import type { Unbound } from '../../../platform/vendor/session.js';
import type { RexProject } from '../projects/types.js';
import type { RexPose } from '../references/placing-types.js';
import { RexResource } from '../resource.js';

@ObjectType({ description: 'A model, a document or a recording in a REX project.' })
export class RexFile extends RexResource {
  @Field(() => String, { description: 'Unique in its project. It need not have an extension.' })
  name!: string;

  @Field(() => Boolean, { description: 'Whether anything has been uploaded to it.' })
  hasContent!: boolean;

  lastModified?: string | null;
  fileSize?: number | null;
  contentType?: string | null;
  contentHash!: string | null;
  rexReferenceKey?: string | null;
  dataTransformation?: RexPose | null;
  hasThumbnail!: boolean;
  /** It is set if the file was reached through its project, whose lists then give its relations. */
  viaProject?: RexProject;
}

export type FileRecord = Unbound<RexFile>;

export const RexFileConnection = connectionOf('RexFile', () => RexFile);
