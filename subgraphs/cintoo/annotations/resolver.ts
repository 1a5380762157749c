import { Args, Ctx, FieldResolver, Resolver, Root } from 'type-graphql';
import {
  type Context,
  type EntityRef,
  type Page,
  PageArgs,
  Requires,
} from '../../../platform/graph/index.js';
import {
  collectLookups,
  filterRecords,
  lookUp,
  mapRecords,
  recordsIn,
} from '../../../platform/vendor/records.js';
import { Issue } from '../entities.js';
import { CintooBlobLink, CintooFile } from '../files/types.js';
import { CintooUser } from '../users/types.js';
import { mayBe, mayBeLive } from '../wire.js';
import {
  CintooAnnotation,
  CintooAttachment,
  CintooComment,
  CintooCommentConnection,
  CintooRequestedLinks,
} from './types.js';

@Resolver(() => CintooAnnotation)
export class AnnotationResolver {
  @FieldResolver(() => Issue, {
    nullable: true,
    description: 'The same in the unified graph. Null for a private note.',
  })
  @Requires('ISSUES_READ')
  issue(
    @Root() { session, id }: CintooAnnotation,
    @Ctx() { catalog }: Context,
  ): Promise<EntityRef | null> {
    return catalog.find('Issue', session.source.name, id);
  }

  @FieldResolver(() => [CintooUser], {
    nullable: true,
    description: 'Who should see to it, as far as they are known.',
  })
  async assignees(@Root() { session, assigneeIds }: CintooAnnotation): Promise<CintooUser[]> {
    return session.account.list(await collectLookups(assigneeIds.map((id) => session.user(id))));
  }

  @FieldResolver(() => CintooBlobLink, { nullable: true, description: 'A picture that shows it.' })
  image(@Root() { session, imageBlobName }: CintooAnnotation): Promise<CintooBlobLink | null> {
    return session.link(imageBlobName);
  }

  @FieldResolver(() => CintooCommentConnection, {
    nullable: true,
    description: 'The replies to it.',
  })
  async comments(
    @Root() { session, id }: CintooAnnotation,
    @Args(() => PageArgs) args: PageArgs,
  ): Promise<Page<CintooComment>> {
    const all = (await session.annotationsInFull.find(id))?.comments ?? recordsIn([]);
    const live = filterRecords(all, ({ isDeleted }) => !isDeleted, mayBeLive);
    const comments = mapRecords(live, (comment) => ({ ...comment, annotationId: id }));
    return session.page(session.listKey('comments', id), args, comments);
  }

  @FieldResolver(() => [CintooAttachment], {
    nullable: true,
    description: 'Its own attached files.',
  })
  async attachments(@Root() { session, id }: CintooAnnotation): Promise<CintooAttachment[]> {
    const annotation = await session.annotationsInFull.find(id);
    return session.list(annotation?.attachments ?? recordsIn([]));
  }
}

@Resolver(() => CintooComment)
export class CommentResolver {
  @FieldResolver(() => CintooAnnotation, { nullable: true, description: 'What it replies to.' })
  annotation(@Root() { session, annotationId }: CintooComment): Promise<CintooAnnotation | null> {
    return session.annotationsInFull.find(annotationId);
  }

  @FieldResolver(() => [CintooAttachment], { nullable: true, description: 'Its attached files.' })
  async attachments(
    @Root() { session, id, annotationId }: CintooComment,
  ): Promise<CintooAttachment[]> {
    const annotation = await session.annotationsInFull.find(annotationId);
    const comment = lookUp(
      annotation?.comments ?? recordsIn([]),
      (each) => each.id === id,
      (record) => mayBe(record, id),
    );
    return session.list(comment?.attachments ?? recordsIn([]));
  }
}

@Resolver(() => CintooAttachment)
export class AttachmentResolver {
  @FieldResolver(() => CintooBlobLink, { nullable: true, description: 'Its bytes.' })
  download(@Root() { session, blobName }: CintooAttachment): Promise<CintooBlobLink | null> {
    return session.link(blobName);
  }

  @FieldResolver(() => CintooFile, {
    nullable: true,
    description: 'Null unless it is also a file in a work zone.',
  })
  file(@Root() { session, fileId }: CintooAttachment): Promise<CintooFile | null> {
    return session.files.find(fileId);
  }
}

@Resolver(() => CintooRequestedLinks)
export class RequestedLinksResolver {
  @FieldResolver(() => CintooAnnotation, { nullable: true, description: 'What is being linked.' })
  annotation(
    @Root() { session, annotationId }: CintooRequestedLinks,
  ): Promise<CintooAnnotation | null> {
    return session.annotations.find(annotationId);
  }
}
