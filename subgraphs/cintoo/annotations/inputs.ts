import { Field, ID, InputType, Int } from 'type-graphql';
import { z } from 'zod';
import { Json, LocalDate } from '../../../platform/graph/index.js';
import { omittable, unclearable } from '../../../platform/vendor/input-rules.js';
import { CintooVector } from '../common-types.js';
import { ProjectInput, someUrns, title, urn } from '../inputs.js';
import { point } from '../wire.js';
import { targetWorkzone, workzoneOption } from '../workzones/inputs.js';

const kindDescription = 'One of `Note`, `Private note`, `Issue` and `Resolved`.';
const attachmentsOption = {
  nullable: true,
  description: "The `blobName` of each of the project's files to attach.",
} as const;

@InputType()
abstract class AnnotationDetailsInput extends ProjectInput {
  @Field(() => String, { nullable: true, description: 'Cintoo reads it as HTML.' })
  description?: string | null;

  @Field(() => Int, { nullable: true, description: 'One of 0, 1, 5, 8 and 10.' })
  priority?: number | null;

  @Field(() => LocalDate, { nullable: true, description: 'When it should be resolved.' })
  dueDate?: string | null;

  @Field(() => [String], { nullable: true, description: 'Words to sort it by.' })
  labels?: string[] | null;

  @Field(() => [ID], { nullable: true, description: 'The users who should see to it.' })
  assigneeIds?: string[] | null;

  @Field(() => CintooVector, { nullable: true, description: 'Which way the surface faces.' })
  normal?: CintooVector | null;

  @Field(() => Json, {
    nullable: true,
    description: "A state of Cintoo's viewer, such as another annotation's.",
  })
  savedView?: unknown;

  @Field(() => [String], { nullable: true, description: 'The BIM elements that it is about.' })
  modelElementGuids?: string[] | null;

  @Field(() => String, { nullable: true, description: 'The blob of a picture that shows it.' })
  imageBlobName?: string | null;

  @Field(() => [String], attachmentsOption)
  attachmentBlobNames?: string[] | null;
}

export const priority = z.literal([0, 1, 5, 8, 10], 'Expected 0, 1, 5, 8 or 10').nullish();

const strings = z.array(z.string()).nullish();
const fields = z.object({
  kind: z.enum(['Note', 'Private note', 'Issue', 'Resolved']),
  title,
  position: point,
  description: z.string().nullish(),
  priority,
  dueDate: z.string().nullish(),
  labels: strings,
  assigneeIds: z.array(urn('user')).nullish(),
  normal: point.nullish(),
  savedView: z.looseObject({ type: z.string() }).nullish(),
  modelElementGuids: strings,
  imageBlobName: z.string().nullish(),
  attachmentBlobNames: strings,
});

@InputType({ description: 'A new annotation.' })
export class CintooCreateAnnotationInput extends AnnotationDetailsInput {
  @Field(() => ID, workzoneOption)
  workzoneId?: string | null;

  @Field(() => String, { description: kindDescription })
  kind!: string;

  @Field(() => String, { description: 'Up to 255 characters.' })
  title!: string;

  @Field(() => CintooVector, { description: 'Where to pin it, in metres.' })
  position!: CintooVector;
}

export const newAnnotation = fields.extend({ workzoneId: targetWorkzone });

@InputType({ description: 'Changes to an annotation. What is left out stays, and null clears.' })
export class CintooUpdateAnnotationInput extends AnnotationDetailsInput {
  @Field(() => ID, { description: 'The annotation to change.' })
  annotationId!: string;

  @Field(() => String, { nullable: true, description: kindDescription })
  kind?: string | null;

  @Field(() => String, { nullable: true, description: 'Up to 255 characters.' })
  title?: string | null;

  @Field(() => CintooVector, { nullable: true, description: 'Where to pin it, in metres.' })
  position?: CintooVector | null;
}

export const annotationChanges = fields.extend({
  annotationId: urn('annotation'),
  kind: unclearable(fields.shape.kind),
  title: unclearable(title),
  position: unclearable(point),
});

@InputType({ description: 'An annotation to delete.' })
export class CintooDeleteAnnotationInput extends ProjectInput {
  @Field(() => ID, { description: 'Its comments go with it.' })
  annotationId!: string;
}

@InputType({ description: 'A new comment.' })
export class CintooAddCommentInput extends ProjectInput {
  @Field(() => ID, { description: 'The annotation that it replies to.' })
  annotationId!: string;

  @Field(() => String, { description: 'Cintoo reads it as HTML.' })
  description!: string;

  @Field(() => [String], attachmentsOption)
  attachmentBlobNames?: string[] | null;
}

export const newComment = z.object({
  annotationId: urn('annotation'),
  description: z.string().min(1, 'Expected some text'),
  attachmentBlobNames: omittable(z.array(z.string())),
});

@InputType({ description: 'Which annotations to send to which other products.' })
export class CintooCreateIntegrationLinksInput extends ProjectInput {
  @Field(() => [String], { description: 'Any of `AUTODESK`, `NEWFORMA_KONEKT` and `PROCORE`.' })
  types!: string[];

  @Field(() => [ID], { nullable: true, description: 'Give either this or `allAnnotations`.' })
  annotationIds?: string[] | null;

  @Field(() => Boolean, {
    nullable: true,
    description: 'Links every annotation of the project. A forgotten `annotationIds` never does.',
  })
  allAnnotations?: boolean | null;
}

export const linkRequest = z
  .object({
    types: z.array(z.enum(['AUTODESK', 'NEWFORMA_KONEKT', 'PROCORE'])).min(1),
    annotationIds: omittable(someUrns('annotation')),
    allAnnotations: z.boolean().nullish(),
  })
  .refine((input) => Boolean(input.annotationIds) !== Boolean(input.allAnnotations), {
    path: ['annotationIds'],
    error: 'Give exactly one of annotationIds and allAnnotations: true',
  });
