import { z } from 'zod';
import { UserError } from '../../../platform/errors/errors.js';
import type { InputFields } from '../../../platform/graph/index.js';
import type { VendorHttp } from '../../../platform/vendor/http.js';
import {
  innerRecordsOf,
  type Records,
  recordsOf,
  requireAll,
} from '../../../platform/vendor/records.js';
import type { Unbound } from '../../../platform/vendor/session.js';
import { PROJECT, type ProjectPath } from '../routes.js';
import {
  day,
  liftModificationInfo,
  listOf,
  modificationInfo,
  optionalText,
  point,
  withoutNulls,
} from '../wire.js';
import type {
  CintooAddCommentInput,
  CintooCreateAnnotationInput,
  CintooCreateIntegrationLinksInput,
  CintooUpdateAnnotationInput,
} from './inputs.js';
import type {
  CintooAnnotation,
  CintooAttachment,
  CintooComment,
  CintooRequestedLinks,
} from './types.js';

const ANNOTATIONS = `${PROJECT}/annotations`;
const ANNOTATION = `${ANNOTATIONS}/{annotationId}`;

const attachedFile = z.object({
  id: optionalText,
  name: optionalText,
  size: z.int().min(0).nullish(),
  blob: optionalText,
  blobName: optionalText,
});
const attachmentWire = z
  .object({ id: z.string(), file: attachedFile.nullish() })
  .transform(({ id, file }): Unbound<CintooAttachment> => ({
    ...file,
    id,
    fileId: file?.id,
    blobName: file?.blobName ?? file?.blob,
  }));

const remark = z.object({
  id: z.string(),
  modificationInfo,
  description: optionalText,
  descriptionText: optionalText,
  attachments: innerRecordsOf(attachmentWire).nullish(),
});

const commentWire = remark
  .extend({ attachedTo: optionalText })
  .transform(({ attachedTo, ...rest }): Unbound<CintooComment> => ({
    ...liftModificationInfo(rest),
    annotationId: attachedTo,
  }));

const annotationFields = remark.extend({
  workzoneId: optionalText,
  annotationType: z.string(),
  number: z.int().nullish(),
  title: optionalText,
  priority: z.int().nullish(),
  dueDate: day.nullish(),
  labels: listOf(z.string()),
  assignedTo: listOf(z.string()),
  position: point.nullish(),
  normal: point.nullish(),
  savedView: z.unknown().optional(),
  modelElementGUIDs: listOf(z.string()),
  imgBlobName: optionalText,
  integrations: listOf(z.object({ type: z.string(), url: optionalText })),
  comments: innerRecordsOf(commentWire).nullish(),
});

function annotationOf({
  annotationType,
  assignedTo,
  modelElementGUIDs,
  imgBlobName,
  ...rest
}: z.infer<typeof annotationFields>): Unbound<CintooAnnotation> {
  return {
    ...liftModificationInfo(rest),
    kind: annotationType,
    assigneeIds: assignedTo,
    modelElementGuids: modelElementGUIDs,
    imageBlobName: imgBlobName,
  };
}

const annotationWire = annotationFields.transform(annotationOf);

/** An annotation with the fields that we do not model, such as `scanId`, which a PUT must send back. */
export type WholeAnnotation = Unbound<CintooAnnotation> & { otherFields: object };

const wholeAnnotationWire = annotationFields.loose().transform((fields): WholeAnnotation => {
  const others = Object.entries(fields).filter(([name]) => !(name in annotationFields.shape));
  return { ...annotationOf(fields), otherFields: Object.fromEntries(others) };
});

const linksWire = z
  .object({ created: z.record(z.string(), z.array(z.string())) })
  .transform(({ created }) =>
    Object.entries(created).map(([annotationId, types]) => ({ annotationId, types })),
  );

export const inFull = { includeComments: true, includeAttachments: true };
export const withComments = { includeComments: true };
type Parts = Partial<typeof inFull>;

export type AnnotationChanges = InputFields<
  CintooUpdateAnnotationInput,
  'projectId' | 'annotationId'
>;

function bodyOf(fields: AnnotationChanges): object {
  const { kind, title, description, priority, dueDate, labels, position, normal, savedView } =
    fields;
  return withoutNulls({
    ...{ title, description, priority, dueDate, labels, position, normal, savedView },
    // Cintoo's schema calls it `annotationType` and its examples call it `type`, so both are sent.
    annotationType: kind,
    type: kind,
    assignedTo: fields.assigneeIds,
    modelElementGUIDs: fields.modelElementGuids,
    imgBlobName: fields.imageBlobName,
    attachments: fields.attachmentBlobNames,
  });
}

export class AnnotationsClient {
  constructor(private readonly http: VendorHttp) {}

  list(params: ProjectPath, query?: Parts): Promise<Records<Unbound<CintooAnnotation>>> {
    return this.http.get(ANNOTATIONS, recordsOf(annotationWire), { params, query });
  }

  get(
    project: ProjectPath,
    annotationId: string,
    query?: Parts,
  ): Promise<Unbound<CintooAnnotation>> {
    return this.http.get(ANNOTATION, annotationWire, {
      params: { ...project, annotationId },
      query,
    });
  }

  create(
    params: ProjectPath,
    workzoneId: string,
    fields: InputFields<CintooCreateAnnotationInput, 'projectId' | 'workzoneId'>,
  ): Promise<Unbound<CintooAnnotation>> {
    // Cintoo requires a view, and this is the only one that its documentation shows.
    const savedView = fields.savedView ?? { type: 'legacy' };
    const json = { ...bodyOf({ ...fields, savedView }), workzoneId };
    return this.http.post(ANNOTATIONS, annotationWire, { params, json });
  }

  /** Reads what `replace` needs, and never from the cache. */
  getWhole(project: ProjectPath, annotationId: string, parts?: Parts): Promise<WholeAnnotation> {
    const params = { ...project, annotationId };
    const query = { ...parts, includeAttachments: true };
    return this.http.get(ANNOTATION, wholeAnnotationWire, { params, query, fresh: true });
  }

  /** Cintoo erases whatever a PUT leaves out, attachments too, so the rest is sent back. */
  async replace(
    project: ProjectPath,
    current: WholeAnnotation,
    changes: AnnotationChanges,
  ): Promise<Unbound<CintooAnnotation>> {
    const attachments = current.attachments ? requireAll(current.attachments) : [];
    const attachmentBlobNames = attachments.flatMap(({ blobName }) => blobName || []);
    if (
      changes.attachmentBlobNames === undefined &&
      attachmentBlobNames.length < attachments.length
    ) {
      const message =
        'An attachment has no blob name, so Cintoo would drop it. Give "attachmentBlobNames" to go ahead.';
      throw new UserError('WOULD_LOSE_ATTACHMENT', message, ['attachmentBlobNames']);
    }
    const params = { ...project, annotationId: current.id };
    const json = {
      ...withoutNulls(current.otherFields),
      ...bodyOf({ ...current, attachmentBlobNames, ...changes }),
    };
    return this.http.put(ANNOTATION, annotationWire, { params, json });
  }

  async delete(project: ProjectPath, annotationId: string): Promise<void> {
    await this.http.send('DELETE', ANNOTATION, { params: { ...project, annotationId } });
  }

  async addComment(
    project: ProjectPath,
    annotationId: string,
    {
      description,
      attachmentBlobNames,
    }: Pick<CintooAddCommentInput, 'description' | 'attachmentBlobNames'>,
  ): Promise<Unbound<CintooComment>> {
    const params = { ...project, annotationId };
    const json = { description, attachments: attachmentBlobNames };
    const comment = await this.http.post(`${ANNOTATION}/comments`, commentWire, { params, json });
    return { ...comment, annotationId };
  }

  /** Without `annotationIds`, it links every annotation of the project. */
  link(
    params: ProjectPath,
    { types, annotationIds }: Pick<CintooCreateIntegrationLinksInput, 'types' | 'annotationIds'>,
  ): Promise<Unbound<CintooRequestedLinks>[]> {
    const json = { integrationTypes: types, annotations: annotationIds };
    return this.http.post(`${ANNOTATIONS}/bulk-create-integration`, linksWire, { params, json });
  }
}
