import { Field, ID, Int, ObjectType } from 'type-graphql';
import { ByteSize, connectionOf, Json, LocalDate, Payload } from '../../../platform/graph/index.js';
import type { Records } from '../../../platform/vendor/records.js';
import type { Unbound } from '../../../platform/vendor/session.js';
import { CintooRecord, CintooVector, DatedRecord } from '../common-types.js';
import type { ProjectSession } from '../projects/session.js';

@ObjectType({ description: 'A file that is attached to an annotation or a comment.' })
export class CintooAttachment extends CintooRecord {
  @Field(() => String, { nullable: true, description: "The file's name." })
  name?: string | null;

  @Field(() => ByteSize, { nullable: true, description: 'How large it is.' })
  size?: number | null;

  @Field(() => String, { nullable: true, description: 'The blob that holds its bytes.' })
  blobName?: string | null;

  fileId?: string | null;

  session!: ProjectSession;
}

@ObjectType()
abstract class Remark extends DatedRecord {
  @Field(() => String, {
    nullable: true,
    description: 'As its author wrote it. It may hold HTML, which the gateway does not clean.',
  })
  description?: string | null;

  @Field(() => String, { nullable: true, description: 'The same as plain text.' })
  descriptionText?: string | null;

  isDeleted!: boolean;
  /** Cintoo sends attachments only if the call asks for them. */
  attachments?: Records<Unbound<CintooAttachment>> | null;
}

@ObjectType({ description: 'A reply to an annotation.' })
export class CintooComment extends Remark {
  annotationId?: string | null;

  session!: ProjectSession;
}

export const CintooCommentConnection = connectionOf('CintooComment', () => CintooComment);

@ObjectType({ description: "An annotation's counterpart in another product." })
export class CintooIntegrationLink {
  @Field(() => String, { description: 'Such as `AUTODESK`, `NEWFORMA_KONEKT` or `PROCORE`.' })
  type!: string;

  @Field(() => String, { nullable: true, description: 'Null while Cintoo is still making it.' })
  url?: string | null;
}

@ObjectType({ description: 'A note or an issue, pinned to a point in a project.' })
export class CintooAnnotation extends Remark {
  @Field(() => String, { description: 'Such as `Note`, `Private note`, `Issue` or `Resolved`.' })
  kind!: string;

  @Field(() => Int, { nullable: true, description: 'What people call it by within its project.' })
  number?: number | null;

  @Field(() => String, { nullable: true, description: 'Its heading.' })
  title?: string | null;

  @Field(() => Int, { nullable: true, description: 'One of 0, 1, 5, 8 and 10.' })
  priority?: number | null;

  @Field(() => LocalDate, { nullable: true, description: 'When it should be resolved.' })
  dueDate?: string | null;

  @Field(() => [String], { description: 'Words to sort it by.' })
  labels!: string[];

  @Field(() => [ID], { description: 'The ids of `assignees`.' })
  assigneeIds!: string[];

  @Field(() => CintooVector, { nullable: true, description: 'Where it is pinned, in metres.' })
  position?: CintooVector | null;

  @Field(() => CintooVector, { nullable: true, description: 'Which way the surface faces there.' })
  normal?: CintooVector | null;

  @Field(() => Json, { nullable: true, description: "The state of Cintoo's viewer that shows it." })
  savedView?: unknown;

  @Field(() => [String], { description: 'The BIM elements that it is about.' })
  modelElementGuids!: string[];

  @Field(() => String, { nullable: true, description: 'The blob that holds `image`.' })
  imageBlobName?: string | null;

  @Field(() => [CintooIntegrationLink], { description: 'Its counterparts in other products.' })
  integrations!: CintooIntegrationLink[];

  workzoneId?: string | null;
  /** Cintoo sends comments only if the call asks for them. */
  comments?: Records<Unbound<CintooComment>> | null;

  session!: ProjectSession;
}

export const CintooAnnotationConnection = connectionOf('CintooAnnotation', () => CintooAnnotation);

@ObjectType({ description: 'The annotation that a mutation made or changed.' })
export class CintooAnnotationPayload extends Payload {
  @Field(() => CintooAnnotation, { nullable: true, description: 'Null if it was refused.' })
  annotation?: CintooAnnotation;
}

@ObjectType({ description: 'The comment that a mutation made.' })
export class CintooCommentPayload extends Payload {
  @Field(() => CintooComment, { nullable: true, description: 'Null if it was refused.' })
  comment?: CintooComment;
}

@ObjectType({ description: 'The links that Cintoo has begun to make for one annotation.' })
export class CintooRequestedLinks {
  @Field(() => [String], { description: 'The products that it is being linked to.' })
  types!: string[];

  annotationId!: string;

  session!: ProjectSession;
}

@ObjectType({ description: 'The links that Cintoo has begun to make.' })
export class CintooIntegrationLinksPayload extends Payload {
  @Field(() => [CintooRequestedLinks], {
    nullable: true,
    description:
      'Cintoo leaves out links that exist, and products that the project is not set up for.',
  })
  created?: CintooRequestedLinks[];
}
