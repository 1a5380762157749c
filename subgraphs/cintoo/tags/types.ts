import { Field, ID, InputType, Int, ObjectType } from 'type-graphql';
import { connectionOf, Json, Payload } from '../../../platform/graph/index.js';
import { DatedRecord, LabelledRecord } from '../common-types.js';
import type { ProjectSession } from '../projects/session.js';
import { CintooTagData } from './tag-data.js';

@ObjectType({ description: "A column that all of a list's tags may fill in." })
@InputType('CintooMetadataDefinitionInput', { description: "A column for a list's tags." })
export class CintooMetadataDefinition {
  @Field(() => String, { description: "Your own id for it, which tags' metadata refer to." })
  key!: string;

  @Field(() => String, { description: 'Its heading; up to 100 characters.' })
  name!: string;
}

@ObjectType({
  description: 'A register of things, such as equipment, marked in scans or drawings.',
})
export class CintooTagList extends LabelledRecord {
  @Field(() => String, { description: '`3d` for tags in scans, `2d` for tags on drawings.' })
  kind!: string;

  @Field(() => [CintooMetadataDefinition], { description: 'The columns that its tags fill in.' })
  metadataDefinitions!: CintooMetadataDefinition[];

  @Field(() => Json, {
    nullable: true,
    description: 'The drawings of a `2d` list, with their pages.',
  })
  attachments?: unknown;

  @Field(() => Boolean, { description: 'True while a detection runs, when it cannot be changed.' })
  isPending!: boolean;

  @Field(() => Int, { nullable: true, description: 'Rises whenever its tags change.' })
  tagsVersion?: number | null;

  workzoneId?: string | null;

  session!: ProjectSession;
}

export const CintooTagListConnection = connectionOf('CintooTagList', () => CintooTagList);

@ObjectType({ description: 'One marked thing.' })
export class CintooTag extends DatedRecord {
  @Field(() => CintooTagData, { description: 'What it says, and where it is.' })
  data!: CintooTagData;

  @Field(() => Int, { nullable: true, description: "Its list's version when it last changed." })
  tagsVersion?: number | null;

  @Field(() => Boolean, { description: 'Deleted tags are listed only with `afterVersion`.' })
  isDeleted!: boolean;

  tagListId?: string | null;

  session!: ProjectSession;
}

export const CintooTagConnection = connectionOf('CintooTag', () => CintooTag);

@ObjectType({ description: 'The tag list that a mutation made or changed.' })
export class CintooTagListPayload extends Payload {
  @Field(() => CintooTagList, { nullable: true, description: 'Null if it was refused.' })
  tagList?: CintooTagList;
}

@ObjectType({
  description: 'What a mutation did to the tags of a list. All null if it was refused.',
})
export class CintooChangeTagsPayload extends Payload {
  @Field(() => Int, { nullable: true, description: "The list's new version." })
  tagsVersion?: number | null;

  @Field(() => [CintooTag], { nullable: true, description: 'The new tags.' })
  created?: CintooTag[];

  @Field(() => [CintooTag], { nullable: true, description: 'The changed tags.' })
  updated?: CintooTag[];

  @Field(() => [ID], { nullable: true, description: 'The ids of the deleted tags.' })
  deletedIds?: string[];
}

@ObjectType({ description: 'The tag lists that a mutation changed.' })
export class CintooTagListsPayload extends Payload {
  @Field(() => [CintooTagList], { nullable: true, description: 'Null if it was refused.' })
  tagLists?: CintooTagList[];
}

@ObjectType({ description: 'The tags that a mutation moved, and the lists on both sides.' })
export class CintooMoveTagsPayload extends CintooTagListsPayload {
  @Field(() => [CintooTag], { nullable: true, description: 'Their ids may have changed.' })
  moved?: CintooTag[];
}

@ObjectType({ description: 'The tag lists that a mutation deleted.' })
export class CintooDeleteTagListsPayload extends Payload {
  @Field(() => [ID], { nullable: true, description: 'Null if it was refused.' })
  deletedIds?: string[];
}
