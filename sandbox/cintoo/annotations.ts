import { extname } from 'node:path';
import { z } from 'zod';
import { showAnnotation, showComment } from './annotation-replies.js';
import { requirePermission, flag, may, type Api, type ProjectCall } from './api.js';
import { changeable, markDeleted, touch } from './audit.js';
import { findBlob } from './blobs.js';
import { CintooError, parse } from './errors.js';
import { formatOf } from './formats.js';
import { byRef, byUrn } from './ids.js';
import type { Annotation, Attachment } from './records.js';
import { targetWorkzone } from './workzones.js';

const maxAnnotations = 3000;

const strings = z.array(z.string());
const point = z.object({ x: z.number(), y: z.number(), z: z.number() });
const savedView = z.looseObject({ type: z.string() });
const replacement = z.object({
  annotationType: z.enum(['Private note', 'Note', 'Issue', 'Resolved']),
  title: z.string().min(1).max(255),
  position: point,
  description: z.string().nullish(),
  assignedTo: strings.optional(),
  dueDate: z.iso.date().optional(),
  priority: z.literal([0, 1, 5, 8, 10]).optional(),
  scanId: z.string().optional(),
  imgBlobName: z.string().optional(),
  normal: point.optional(),
  savedView: savedView.optional(),
  modelElementGUIDs: strings.nullish(),
  labels: strings.optional(),
  attachments: strings.optional(),
});
const creation = replacement.extend({ workzoneId: z.string(), savedView });
const newComment = z.object({ description: z.string().min(1), attachments: strings.optional() });
const linkRequest = z.object({
  integrationTypes: z.array(z.enum(['AUTODESK', 'NEWFORMA_KONEKT', 'PROCORE'])),
  annotations: strings.nullish(),
});

function attach(call: ProjectCall, type: string, blobNames: string[] = []): Attachment[] {
  const { state, project } = call;
  return blobNames.map((blobName) => ({
    ...state.newIdentity(type),
    blobName,
    file: project.files.find((file) => file.blobName === blobName) ?? {
      id: state.newIdentity('file').id,
      name: blobName,
      format: formatOf(extname(blobName).slice(1)),
      content: findBlob(call, blobName),
    },
  }));
}

function contentsOf(call: ProjectCall, { attachments, ...fields }: z.infer<typeof replacement>) {
  for (const urn of fields.assignedTo ?? []) byUrn('user', call.account.users, urn);
  return { fields, attachments: attach(call, 'annotation-attachment', attachments) };
}

function visible(call: ProjectCall): Annotation[] {
  return call.project.annotations.filter(
    ({ workzone, fields, createdBy }) =>
      may(call, 'workzone:annotations:read', workzone) &&
      (fields.annotationType !== 'Private note' || createdBy === call.user),
  );
}

function annotationToChange(call: ProjectCall, action: string): Annotation {
  const annotation = byRef('annotation', visible(call), call.params.annotation);
  requirePermission(call, action, 'workzone:annotations:write', annotation.workzone);
  return changeable('annotation', annotation);
}

function included(call: ProjectCall) {
  return { comments: flag(call, 'includeComments'), attachments: flag(call, 'includeAttachments') };
}

export function addAnnotations(api: Api): void {
  api.read('GET', '/annotations', (call) => {
    const parts = included(call);
    return Promise.all(visible(call).map((annotation) => showAnnotation(call, annotation, parts)));
  });

  api.read('GET', '/annotations/:annotation', (call) =>
    showAnnotation(
      call,
      byRef('annotation', visible(call), call.params.annotation),
      included(call),
    ),
  );

  api.write('POST', '/annotations', (call) => {
    const { annotations } = call.project;
    const { workzoneId, ...input } = parse(creation, call.body);
    const workzone = targetWorkzone(call, workzoneId);
    requirePermission(call, 'create-annotation', 'workzone:annotations:write', workzone);
    if (annotations.filter(({ deleted }) => !deleted).length >= maxAnnotations) {
      const detail = `A project holds at most ${maxAnnotations} annotations`;
      throw new CintooError(400, 'project-max-annotations', detail);
    }
    const annotation = {
      ...call.state.newRecord('annotation', call.user),
      ...contentsOf(call, input),
      workzone,
      number: annotations.length + 1,
      comments: [],
      integrations: [],
    };
    annotations.push(annotation);
    call.reply.code(201);
    return showAnnotation(call, annotation);
  });

  api.write('PUT', '/annotations/:annotation', (call) => {
    const annotation = annotationToChange(call, 'update-annotation');
    touch(Object.assign(annotation, contentsOf(call, parse(replacement, call.body))), call.user);
    return showAnnotation(call, annotation);
  });

  api.write('DELETE', '/annotations/:annotation', (call) =>
    markDeleted(annotationToChange(call, 'delete-annotation'), call.user),
  );

  api.write('POST', '/annotations/:annotation/comments', (call) => {
    const annotation = annotationToChange(call, 'create-comment');
    const { description, attachments } = parse(newComment, call.body);
    const comment = {
      ...call.state.newRecord('annotation-comment', call.user),
      description,
      attachments: attach(call, 'annotation-comment-attachment', attachments),
    };
    annotation.comments.push(comment);
    call.reply.code(201);
    return showComment(annotation, comment, true);
  });

  api.write('POST', '/annotations/bulk-create-integration', (call) => {
    requirePermission(call, 'create-integration-link', 'workzone:annotations:write');
    const { integrationTypes, annotations } = parse(linkRequest, call.body);
    const live = visible(call).filter(({ deleted }) => !deleted);
    const targets = annotations?.map((urn) => byUrn('annotation', live, urn)) ?? live;
    const created: Record<string, string[]> = {};
    for (const { id, integrations } of targets) {
      for (const type of integrationTypes) {
        const exists = integrations.some((link) => link.type === type);
        if (exists || !call.project.integrations.includes(type)) continue;
        integrations.push({ type, requestedAt: new Date() });
        (created[id] ??= []).push(type);
      }
    }
    call.reply.code(202);
    return { created };
  });
}
