import { Args, ArgsType, Field, FieldResolver, Resolver, Root } from 'type-graphql';
import { type Page, PageArgs } from '../../../platform/graph/index.js';
import { filterRecords } from '../../../platform/vendor/records.js';
import { IdArgs } from '../inputs.js';
import type { ProjectSession } from '../projects/session.js';
import { CintooProject } from '../projects/types.js';
import { mayBeLive } from '../wire.js';
import { CintooWorkzone } from '../workzones/types.js';
import { CintooAnnotation, CintooAnnotationConnection } from './types.js';

@ArgsType()
class AnnotationsArgs extends PageArgs {
  @Field(() => [String], {
    nullable: true,
    description: 'Such as `Issue`. With none, all are listed.',
  })
  kinds?: string[] | null;
}

async function annotationPage(
  session: ProjectSession,
  args: AnnotationsArgs,
  zoneId?: string,
): Promise<Page<CintooAnnotation>> {
  const kinds = args.kinds?.map((kind) => kind.toLowerCase()) ?? [];
  const isWanted = (kind: string): boolean =>
    kinds.length === 0 || kinds.includes(kind.toLowerCase());
  const annotations = filterRecords(
    await session.annotations.all(),
    ({ isDeleted, kind, workzoneId }) =>
      !isDeleted && (!zoneId || workzoneId === zoneId) && isWanted(kind),
    (record) =>
      mayBeLive(record) &&
      (!zoneId || record.mayHave('workzoneId', zoneId)) &&
      record.mayHave('annotationType', isWanted),
  );
  return session.page(session.listKey('annotations', zoneId, kinds), args, annotations);
}

@Resolver(() => CintooProject)
export class ProjectAnnotationsResolver {
  @FieldResolver(() => CintooAnnotationConnection, {
    nullable: true,
    description: 'The notes and issues of all its work zones.',
  })
  annotations(
    @Root() { session, id }: CintooProject,
    @Args(() => AnnotationsArgs) args: AnnotationsArgs,
  ): Promise<Page<CintooAnnotation>> {
    return annotationPage(session.project(id), args);
  }

  @FieldResolver(() => CintooAnnotation, { nullable: true, description: 'One annotation.' })
  async annotation(
    @Root() project: CintooProject,
    @Args(() => IdArgs) { id }: IdArgs,
  ): Promise<CintooAnnotation | null> {
    const annotation = await project.session.project(project.id).annotationsInFull.find(id);
    return annotation?.isDeleted ? null : annotation;
  }
}

@Resolver(() => CintooWorkzone)
export class WorkzoneAnnotationsResolver {
  @FieldResolver(() => CintooAnnotationConnection, {
    nullable: true,
    description: 'The notes and issues directly in it.',
  })
  annotations(
    @Root() { session, id }: CintooWorkzone,
    @Args(() => AnnotationsArgs) args: AnnotationsArgs,
  ): Promise<Page<CintooAnnotation>> {
    return annotationPage(session, args, id);
  }
}
