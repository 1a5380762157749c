import { Args, ArgsType, Field, FieldResolver, Resolver, Root } from 'type-graphql';
import { type Page, PageArgs } from '../../../platform/graph/index.js';
import { narrow } from '../../../platform/vendor/records.js';
import { IdArgs } from '../inputs.js';
import type { ProjectRoot } from '../projects/resolver.js';
import type { ProjectScope } from '../projects/scope.js';
import { CintooProject } from '../projects/types.js';
import { mayBeLive } from '../wire.js';
import type { WorkzoneRoot } from '../workzones/resolver.js';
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
  scope: ProjectScope,
  args: AnnotationsArgs,
  zoneId?: string,
): Promise<Page<CintooAnnotation>> {
  const kinds = args.kinds?.map((kind) => kind.toLowerCase()) ?? [];
  const isWanted = (kind: string): boolean =>
    kinds.length === 0 || kinds.includes(kind.toLowerCase());
  const annotations = narrow(
    await scope.annotations.all(),
    ({ isDeleted, kind, workzoneId }) =>
      !isDeleted && (!zoneId || workzoneId === zoneId) && isWanted(kind),
    (record) =>
      mayBeLive(record) &&
      (!zoneId || record.mayHave('workzoneId', zoneId)) &&
      record.mayHave('annotationType', isWanted),
  );
  return scope.page(['annotations', zoneId, kinds], args, annotations);
}

@Resolver(() => CintooProject)
export class ProjectAnnotationsResolver {
  @FieldResolver(() => CintooAnnotationConnection, {
    nullable: true,
    description: 'The notes and issues of all its work zones.',
  })
  annotations(
    @Root() { scope, id }: ProjectRoot,
    @Args(() => AnnotationsArgs) args: AnnotationsArgs,
  ): Promise<Page<CintooAnnotation>> {
    return annotationPage(scope.project(id), args);
  }

  @FieldResolver(() => CintooAnnotation, { nullable: true, description: 'One annotation.' })
  async annotation(
    @Root() project: ProjectRoot,
    @Args(() => IdArgs) { id }: IdArgs,
  ): Promise<CintooAnnotation | null> {
    const annotation = await project.scope.project(project.id).annotationsInFull.find(id);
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
    @Root() { scope, id }: WorkzoneRoot,
    @Args(() => AnnotationsArgs) args: AnnotationsArgs,
  ): Promise<Page<CintooAnnotation>> {
    return annotationPage(scope, args, id);
  }
}
