import { Field, ID, InputType, registerEnumType } from 'type-graphql';
import { described, SourceInput, SourceJobInput } from '../../../platform/graph/index.js';
import { DashAssetCriterionInput } from '../search/inputs.js';

export enum DashTransition {
  STAGED_TO_PENDING_APPROVAL = 'STAGED_TO_PENDING_APPROVAL',
  STAGED_TO_LIVE = 'STAGED_TO_LIVE',
  PENDING_APPROVAL_TO_LIVE = 'PENDING_APPROVAL_TO_LIVE',
  LIVE_TO_BINNED = 'LIVE_TO_BINNED',
  BINNED_TO_LIVE = 'BINNED_TO_LIVE',
}
registerEnumType(DashTransition, {
  name: 'DashTransition',
  description: 'A move from one lifecycle state to another.',
  valuesConfig: described({
    STAGED_TO_PENDING_APPROVAL: 'Sends new assets for approval.',
    STAGED_TO_LIVE: 'Puts new assets live.',
    PENDING_APPROVAL_TO_LIVE: 'Approves them.',
    LIVE_TO_BINNED: 'Moves them to the bin.',
    BINNED_TO_LIVE: 'Restores them from the bin.',
  }),
});

export enum DashMetadataOperation {
  ADD = 'ADD',
  REMOVE = 'REMOVE',
  REPLACE = 'REPLACE',
}
registerEnumType(DashMetadataOperation, {
  name: 'DashMetadataOperation',
  description: "What an edit does to a field's values.",
  valuesConfig: described({
    ADD: 'Adds these.',
    REMOVE: 'Takes these away.',
    REPLACE: 'Leaves only these; with none, it clears the field.',
  }),
});

@InputType({ description: 'The assets that a job works on. Give exactly one field.' })
export class DashAssetSelectorInput {
  @Field(() => [ID], { nullable: true, description: "Dash's ids for them." })
  assetIds?: string[] | null;

  @Field(() => DashAssetCriterionInput, { nullable: true, description: 'A search for them.' })
  criterion?: DashAssetCriterionInput | null;
}

@InputType({ description: 'A change to one field. Give exactly one of `values` and `optionIds`.' })
export class DashMetadataEditInput {
  @Field(() => String, { description: "The field's name or id." })
  field!: string;

  @Field(() => DashMetadataOperation, { description: 'What to do.' })
  operation!: DashMetadataOperation;

  @Field(() => [String], { nullable: true, description: 'Text, or the values of options.' })
  values?: string[] | null;

  @Field(() => [ID], {
    nullable: true,
    description: 'Options by id, which tells apart folders of the same name.',
  })
  optionIds?: string[] | null;
}

@InputType({ description: 'Edits to make to a set of assets.' })
export class DashEditMetadataInput extends SourceJobInput {
  @Field(() => DashAssetSelectorInput, { description: 'Which assets.' })
  assets!: DashAssetSelectorInput;

  @Field(() => [DashMetadataEditInput], { description: 'Made in order.' })
  edits!: DashMetadataEditInput[];
}

@InputType({ description: 'A lifecycle move for a set of assets.' })
export class DashTransitionAssetsInput extends SourceJobInput {
  @Field(() => DashAssetSelectorInput, {
    description: 'Which assets. A criterion is narrowed to the state that they leave.',
  })
  assets!: DashAssetSelectorInput;

  @Field(() => DashTransition, { description: 'The move.' })
  transition!: DashTransition;
}

@InputType({ description: 'The asset to delete for good.' })
export class DashDeleteAssetInput extends SourceInput {
  @Field(() => ID, { description: "Dash's id for it." })
  assetId!: string;
}

@InputType({ description: 'The old version to delete.' })
export class DashDeleteAssetFileInput extends SourceInput {
  @Field(() => ID, { description: "Dash's id for it." })
  assetFileId!: string;
}
