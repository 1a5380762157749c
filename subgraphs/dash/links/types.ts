import { Field, ID, ObjectType } from 'type-graphql';
import { connectionOf } from '../../../platform/graph/index.js';
import { DashRecord } from '../record.js';
import { DashTransformationCandidate, DashTransformationStep } from '../transformations/types.js';

@ObjectType({ description: 'A lasting public URL for a copy of a file.' })
export class DashEmbeddableLink extends DashRecord {
  @Field(() => ID, { description: "Dash's id for it." })
  linkId!: string;

  @Field(() => ID, { description: 'The asset that was copied.' })
  assetId!: string;

  @Field(() => ID, { nullable: true, description: 'The version that was copied.' })
  assetFileId?: string | null;

  @Field(() => String, { nullable: true, description: 'Anyone can load it until it is revoked.' })
  url?: string | null;

  @Field(() => String, { description: '`ACTIVE` or `REVOKED`.' })
  status!: string;

  @Field(() => String, {
    nullable: true,
    description: 'What became of the copy, such as `COPIED` or `DELETED`.',
  })
  fileStatus?: string | null;

  @Field(() => [DashTransformationCandidate], {
    nullable: true,
    description: 'The transformation that was asked for, unless it was a preset.',
  })
  candidates?: DashTransformationCandidate[] | null;

  @Field(() => [DashTransformationStep], { description: 'What was done to the copy.' })
  steps!: DashTransformationStep[];

  presetId?: string | null;
}

export const DashEmbeddableLinkConnection = connectionOf(
  'DashEmbeddableLink',
  () => DashEmbeddableLink,
);
