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
    const scope = await sessions.named(context, input.source).project(input.projectId);
    const zoneId = await scope.idOrRoot(workzoneId);
    return {
      annotation: scope.hold(await scope.api.annotations.create(scope.path, zoneId, fields)),
    };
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
    const scope = await sessions.named(context, input.source).project(input.projectId);
    const annotation = await scope.alone(id, () =>
      scope.api.annotations.update(scope.path, id, changes),
    );
    return { annotation: scope.hold(annotation) };
  }

  @Mutation(() => DeletePayload, { nullable: true, description: 'Deletes a Cintoo annotation.' })
  @Requires('VENDOR_WRITE')
  async cintooDeleteAnnotation(
    @Input(() => CintooDeleteAnnotationInput) input: CintooDeleteAnnotationInput,
    @Ctx() context: Context,
  ): Promise<DeletePayload> {
    const deletedId = urnOf('annotation', input.annotationId);
    const scope = await sessions.named(context, input.source).project(input.projectId);
    await scope.api.annotations.delete(scope.path, deletedId);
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
    const { annotationId, description, attachmentBlobNames } = checkInput(newComment, input);
    const scope = await sessions.named(context, input.source).project(input.projectId);
    const fields = { description, attachments: attachmentBlobNames };
    const comment = await scope.api.annotations.addComment(scope.path, annotationId, fields);
    return { comment: scope.hold(comment) };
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
    const { types: integrationTypes, annotationIds: annotations } = checkInput(linkRequest, input);
    const scope = await sessions.named(context, input.source).project(input.projectId);
    const created = await scope.api.annotations.link(scope.path, { integrationTypes, annotations });
    return { created: created.map((links) => scope.hold(links)) };
  }
}
