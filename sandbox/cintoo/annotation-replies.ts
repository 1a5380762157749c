import type { ProjectCall } from './api.js';
import { modificationInfo } from './audit.js';
import { sizeOf } from './files.js';
import { formatUrn } from './formats.js';
import type { Annotation, Attachment, Comment } from './records.js';

const unset = {
  description: null,
  assignedTo: null,
  dueDate: null,
  priority: null,
  imgBlobName: null,
  normal: null,
  savedView: null,
  modelElementGUIDs: null,
  labels: [],
};

function plainText(html: string | null | undefined): string {
  return (html ?? '').replace(/<[^<>]*>/g, '');
}

function showAttachments(type: string, holder: Annotation | Comment): Promise<object[]> {
  const show = async ({ id, blobName, file }: Attachment) => ({
    id,
    type,
    attachedTo: holder.id,
    file: {
      id: file.id,
      name: file.name,
      size: await sizeOf(file),
      formatId: formatUrn(file.format),
      blob: blobName,
      blobName,
    },
  });
  return Promise.all(holder.attachments.map(show));
}

export async function showComment(
  annotation: Annotation,
  comment: Comment,
  withAttachments: boolean,
): Promise<object> {
  return {
    id: comment.id,
    type: 'annotation-comment',
    modificationInfo: modificationInfo(comment),
    attachedTo: annotation.id,
    description: comment.description,
    descriptionText: plainText(comment.description),
    attachments: withAttachments
      ? await showAttachments('annotation-comment-attachment', comment)
      : null,
  };
}

/** Comments and attachments are null unless asked for, however many there are. */
export async function showAnnotation(
  { state }: ProjectCall,
  annotation: Annotation,
  { comments = false, attachments = false } = {},
): Promise<object> {
  const showEach = (comment: Comment) => showComment(annotation, comment, attachments);
  return {
    id: annotation.id,
    type: 'annotation',
    workzoneId: annotation.workzone.id,
    modificationInfo: modificationInfo(annotation),
    number: annotation.number,
    ...unset,
    ...annotation.fields,
    descriptionText: plainText(annotation.fields.description),
    comments: comments ? await Promise.all(annotation.comments.map(showEach)) : null,
    attachments: attachments ? await showAttachments('annotation-attachment', annotation) : null,
    integrations: annotation.integrations.map((link) => ({
      type: link.type,
      url: state.isPending(link)
        ? null
        : `https://${link.type.toLowerCase().replace('_', '-')}.example/issues/${annotation.uuid}`,
    })),
  };
}
