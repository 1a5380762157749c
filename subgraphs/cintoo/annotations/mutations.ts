import { Ctx, Mutation, Resolver } from 'type-graphql';
import { checkInput } from '../../../platform/errors/check-input.js';
import { type Context, DeletePayload, Input, Requires } from '../../../platform/graph/index.js';
import { urnOf } from '../ids.js';
import { sessions } from '../session.js';
import {
  annotationChanges,
  CintooAddCommentInput,
  CintooCreateAnnotationInput,
  CintooCreateIntegrationLinksInput,
  CintooDeleteAnnotationInput,
  CintooUpdateAnnotationInput,
  linkRequest,
  newAnnotation,
  newComment,
} from './inputs.js';
import {
  CintooAnnotationPayload,
  CintooCommentPayload,
  CintooIntegrationLinksPayload,
} from './types.js';

@Resolver()
export class AnnotationMutations {
  @Mutation(() => CintooAnnotationPayload, {
    nullable: true,
    description: 'Pins a note or an issue in a Cintoo project, which holds at most 3,000.',
  })
  @Requires('VENDOR_WRITE')
  async cintooCreateAnnotation(
    @Input(() => CintooCreateAnnotationInput) input: CintooCreateAnnotationInput,
    @Ctx() context: Context,
  ): Promise<CintooAnnotationPayload> {
    const { workzoneId, ...fields } = checkInput(newAnnotation, input);
    const session = await sessions.named(context, input.source).project(input.projectId);
    const zoneId = await session.idOrRoot(workzoneId);
    const annotation = await session.api.annotations.create(session.path, zoneId, fields);
    await session.source.adapter.issues.follow(session.path, annotation);
    return { annotation: session.bind(annotation) };
  }

  @Mutation(() => CintooAnnotationPayload, {
    nullable: true,
    description: 'Changes the given fields of a Cintoo annotation.',
  })
  @Requires('VENDOR_WRITE')
  async cintooUpdateAnnotation(
    @Input(() => CintooUpdateAnnotationInput) input: CintooUpdateAnnotationInput,
    @Ctx() context: Context,
  ): Promise<CintooAnnotationPayload> {
    const { annotationId: id, ...changes } = checkInput(annotationChanges, input);
    const session = await sessions.named(context, input.source).project(input.projectId);
    const { api, path, source } = session;
    const annotation = await session.withLock(id, async () => {
      const current = await api.annotations.getWhole(path, id);
      const saved = await api.annotations.replace(path, current, changes);
      await source.adapter.issues.follow(path, saved);
      return saved;
    });
    return { annotation: session.bind(annotation) };
  }

  @Mutation(() => DeletePayload, { nullable: true, description: 'Deletes a Cintoo annotation.' })
  @Requires('VENDOR_WRITE')
  async cintooDeleteAnnotation(
    @Input(() => CintooDeleteAnnotationInput) input: CintooDeleteAnnotationInput,
    @Ctx() context: Context,
  ): Promise<DeletePayload> {
    const deletedId = urnOf('annotation', input.annotationId);
    const session = await sessions.named(context, input.source).project(input.projectId);
    await session.withLock(deletedId, async () => {
      await session.api.annotations.delete(session.path, deletedId);
      await session.source.index.remove('Issue', deletedId);
    });
    return { deletedId };
  }

  @Mutation(() => CintooCommentPayload, {
    nullable: true,
    description: 'Replies to a Cintoo annotation.',
  })
  @Requires('VENDOR_WRITE')
  async cintooAddComment(
    @Input(() => CintooAddCommentInput) input: CintooAddCommentInput,
    @Ctx() context: Context,
  ): Promise<CintooCommentPayload> {
    const { annotationId, ...fields } = checkInput(newComment, input);
    const session = await sessions.named(context, input.source).project(input.projectId);
    const comment = await session.withLock(annotationId, async () => {
      const added = await session.api.annotations.addComment(session.path, annotationId, fields);
      await session.source.adapter.issues.refresh(session.path, annotationId);
      return added;
    });
    return { comment: session.bind(comment) };
  }

  @Mutation(() => CintooIntegrationLinksPayload, {
    nullable: true,
    description: 'Has Cintoo copy annotations into other products, which it does in its own time.',
  })
  @Requires('VENDOR_WRITE')
  async cintooCreateIntegrationLinks(
    @Input(() => CintooCreateIntegrationLinksInput) input: CintooCreateIntegrationLinksInput,
    @Ctx() context: Context,
  ): Promise<CintooIntegrationLinksPayload> {
    const request = checkInput(linkRequest, input);
    const session = await sessions.named(context, input.source).project(input.projectId);
    const created = await session.api.annotations.link(session.path, request);
    return { created: created.map((links) => session.bind(links)) };
  }
}
