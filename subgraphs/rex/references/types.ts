import { Field, ObjectType } from 'type-graphql';
import { connectionOf } from '../../../platform/graph/index.js';
import type { Unbound } from '../../../platform/vendor/session.js';
import type { RexProject } from '../projects/types.js';
import { RexResource } from '../resource.js';
import type { RexAddress, RexPose, RexTransformation } from './placing-types.js';

@ObjectType({ description: "A spatial anchor in a project's tree, from which files hang." })
export class RexReference extends RexResource {
  @Field(() => String, { description: 'What a marker or an app finds it by.' })
  key!: string;

  @Field(() => Boolean, { description: 'Whether it has no parent.' })
  isRoot!: boolean;

  name?: string | null;
  address?: RexAddress | null;
  absoluteTransformation?: RexTransformation | null;
  relativeTransformation?: RexTransformation | null;
  fileTransformation?: RexTransformation | null;
  /** A whole record has it, if only as null, exactly where the installation is a later one. */
  localTransformation?: RexPose | null;
  /** It is null on a root, and undefined where the excerpt does not say. */
  parentId?: string | null;
  projectFileUrn?: string | null;
  /**
   * It is set if the reference was reached through its project, whose lists then give its
   * relations.
   */
  viaProject?: RexProject;
}

export type ReferenceRecord = Unbound<RexReference>;

export const RexReferenceConnection = connectionOf('RexReference', () => RexReference);
