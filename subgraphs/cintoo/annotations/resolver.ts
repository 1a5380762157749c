import { Args, FieldResolver, Resolver, Root } from 'type-graphql';
import { type Page, PageArgs } from '../../../platform/graph/index.js';
import { found, lookUp, mapRecords, narrow, recordsIn } from '../../../platform/vendor/records.js';
import { CintooBlobLink, CintooFile } from '../files/types.js';
import { mayBe, mayBeLive } from '../wire.js';
import type { InProject } from '../projects/scope.js';
import { CintooUser } from '../users/types.js';
import {
  CintooAnnotation,
  CintooAttachment,
  CintooComment,
  CintooCommentConnection,
  CintooRequestedLinks,
} from './types.js';

type Annotation = InProject<CintooAnnotation>;
type Comment = InProject<CintooComment>;

@Resolver(() => CintooAnnotation)
export class AnnotationResolver {
  @FieldResolver(() => [CintooUser], {
    nullable: true,
    description: 'Who should see to it, as far as they are known.',
  })
  assignees(@Root() { scope, assigneeIds }: Annotation): Promise<CintooUser[]> {
    return scope.session.readable(found(assigneeIds.map((id) => scope.user(id))));
  }

  @FieldResolver(() => CintooBlobLink, { nullable: true, description: 'A picture that shows it.' })
  image(@Root() { scope, imageBlobName }: Annotation): Promise<CintooBlobLink | null> {
    return scope.link(imageBlobName);
  }

  @FieldResolver(() => CintooCommentConnection, {
    nullable: true,
    description: 'The replies to it.',
  })
  async comments(
    @Root() { scope, id }: Annotation,
    @Args(() => PageArgs) args: PageArgs,
  ): Promise<Page<CintooComment>> {
    const all = (await scope.annotationsInFull.find(id))?.comments ?? recordsIn([]);
    const live = narrow(all, ({ isDeleted }) => !isDeleted, mayBeLive);
    const comments = mapRecords(live, (comment) => scope.hold({ ...comment, annotationId: id }));
    return scope.page(['comments', id], args, comments);
  }

  @FieldResolver(() => [CintooAttachment], {
    nullable: true,
    description: 'Its own attached files.',
  })
  async attachments(@Root() { scope, id }: Annotation): Promise<CintooAttachment[]> {
    const annotation = await scope.annotationsInFull.find(id);
    return scope.session.readable(scope.holdAll(annotation?.attachments ?? recordsIn([])));
  }
}

@Resolver(() => CintooComment)
export class CommentResolver {
  @FieldResolver(() => CintooAnnotation, { nullable: true, description: 'What it replies to.' })
  annotation(@Root() { scope, annotationId }: Comment): Promise<CintooAnnotation | null> {
    return scope.annotationsInFull.find(annotationId);
  }

  @FieldResolver(() => [CintooAttachment], { nullable: true, description: 'Its attached files.' })
  async attachments(@Root() { scope, id, annotationId }: Comment): Promise<CintooAttachment[]> {
    const annotation = await scope.annotationsInFull.find(annotationId);
    const comment = lookUp(
      annotation?.comments ?? recordsIn([]),
      (each) => each.id === id,
      (record) => mayBe(record, id),
    );
    return scope.session.readable(scope.holdAll(comment?.attachments ?? recordsIn([])));
  }
}

@Resolver(() => CintooAttachment)
export class AttachmentResolver {
  @FieldResolver(() => CintooBlobLink, { nullable: true, description: 'Its bytes.' })
  download(
    @Root() { scope, blobName }: InProject<CintooAttachment>,
  ): Promise<CintooBlobLink | null> {
    return scope.link(blobName);
  }

  @FieldResolver(() => CintooFile, {
    nullable: true,
    description: 'Null unless it is also a file in a work zone.',
  })
  file(@Root() { scope, fileId }: InProject<CintooAttachment>): Promise<CintooFile | null> {
    return scope.files.find(fileId);
  }
}

@Resolver(() => CintooRequestedLinks)
export class RequestedLinksResolver {
  @FieldResolver(() => CintooAnnotation, { nullable: true, description: 'What is being linked.' })
  annotation(
    @Root() { scope, annotationId }: InProject<CintooRequestedLinks>,
  ): Promise<CintooAnnotation | null> {
    return scope.annotations.find(annotationId);
  }
}
