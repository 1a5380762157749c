import { Args, FieldResolver, Resolver, Root } from 'type-graphql';
import { type Page, PageArgs } from '../../../platform/graph/index.js';
import { CintooBlobLink, CintooFile } from '../files/types.js';
import { CintooProject } from '../projects/types.js';
import { placedIn } from '../workzones/links.js';
import { CintooWorkzone } from '../workzones/types.js';
import { CintooMeasurement, CintooMeasurementConnection } from './types.js';

@Resolver(() => CintooMeasurement)
export class MeasurementResolver {
  @FieldResolver(() => CintooFile, { nullable: true, description: 'The scan it was taken in.' })
  scan(@Root() { session, scanId }: CintooMeasurement): Promise<CintooFile | null> {
    return session.files.find(scanId);
  }

  @FieldResolver(() => CintooBlobLink, { nullable: true, description: 'A picture that shows it.' })
  thumbnail(@Root() measurement: CintooMeasurement): Promise<CintooBlobLink | null> {
    return measurement.session.link(measurement.thumbnailBlobName);
  }
}

@Resolver(() => CintooProject)
export class ProjectMeasurementsResolver {
  @FieldResolver(() => CintooMeasurementConnection, {
    nullable: true,
    description: 'The measurements of all its work zones.',
  })
  async measurements(
    @Root() { session, id }: CintooProject,
    @Args(() => PageArgs) args: PageArgs,
  ): Promise<Page<CintooMeasurement>> {
    const project = session.project(id);
    return project.page(project.listKey('measurements'), args, await project.measurements.all());
  }
}

@Resolver(() => CintooWorkzone)
export class WorkzoneMeasurementsResolver {
  @FieldResolver(() => CintooMeasurementConnection, {
    nullable: true,
    description: 'The measurements directly in it.',
  })
  async measurements(
    @Root() { session, id }: CintooWorkzone,
    @Args(() => PageArgs) args: PageArgs,
  ): Promise<Page<CintooMeasurement>> {
    const measurements = placedIn(id, await session.measurements.all());
    return session.page(session.listKey('measurements', id), args, measurements);
  }
}
