import { Args, FieldResolver, Resolver, Root } from 'type-graphql';
import { type Page, PageArgs } from '../../../platform/graph/index.js';
import { CintooBlobLink } from '../files/types.js';
import { IdArgs } from '../inputs.js';
import { CintooProject } from '../projects/types.js';
import { placedIn } from '../workzones/links.js';
import { CintooWorkzone } from '../workzones/types.js';
import { CintooCrop, CintooCropConnection } from './types.js';

@Resolver(() => CintooCrop)
export class CropResolver {
  @FieldResolver(() => CintooBlobLink, { nullable: true, description: 'Its picture.' })
  thumbnail(@Root() { session, thumbnailBlobName }: CintooCrop): Promise<CintooBlobLink | null> {
    return session.link(thumbnailBlobName);
  }
}

@Resolver(() => CintooProject)
export class ProjectCropsResolver {
  @FieldResolver(() => CintooCropConnection, {
    nullable: true,
    description: 'The crops of all its work zones.',
  })
  async crops(
    @Root() { session, id }: CintooProject,
    @Args(() => PageArgs) args: PageArgs,
  ): Promise<Page<CintooCrop>> {
    const project = session.project(id);
    return project.page(project.listKey('crops'), args, await project.crops.all());
  }

  @FieldResolver(() => CintooCrop, { nullable: true, description: 'One crop.' })
  crop(
    @Root() project: CintooProject,
    @Args(() => IdArgs) { id }: IdArgs,
  ): Promise<CintooCrop | null> {
    return project.session.project(project.id).crops.find(id);
  }
}

@Resolver(() => CintooWorkzone)
export class WorkzoneCropsResolver {
  @FieldResolver(() => CintooCropConnection, {
    nullable: true,
    description: 'The crops directly in it.',
  })
  async crops(
    @Root() { session, id }: CintooWorkzone,
    @Args(() => PageArgs) args: PageArgs,
  ): Promise<Page<CintooCrop>> {
    const crops = placedIn(id, await session.crops.all());
    return session.page(session.listKey('crops', id), args, crops);
  }
}
