import { Field, ID, ObjectType } from 'type-graphql';
import { connectionOf } from '../../../platform/graph/index.js';
import type { Unbound } from '../../../platform/vendor/session.js';
import { RexResource } from '../resource.js';

@ObjectType({ description: 'A tree of spatial references, and the files attached to them.' })
export class RexProject extends RexResource {
  @Field(() => String, { description: "Unique among its owner's projects." })
  name!: string;

  @Field(() => ID, { description: 'The user who owns it.' })
  ownerId!: string;

  tagLine?: string | null;
  public?: boolean | null;
  numberOfProjectFiles?: number | null;
  totalProjectFileSize?: number | null;
  rootId?: string | null;
  hasThumbnail!: boolean;
}

export type ProjectRecord = Unbound<RexProject>;

export const RexProjectConnection = connectionOf('RexProject', () => RexProject);
