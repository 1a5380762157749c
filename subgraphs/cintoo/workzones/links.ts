import { type ClassType, FieldResolver, Resolver, Root } from 'type-graphql';
import { filterRecords, type Records } from '../../../platform/vendor/records.js';
import type { Bound } from '../../../platform/vendor/session.js';
import type { ProjectSession } from '../projects/session.js';
import { CintooProject } from '../projects/types.js';
import { CintooWorkzone } from './types.js';

type Placed = Bound<{ workzoneId?: string | null }, ProjectSession>;

/** Adds the fields `workzone` and `project` to a type. */
export function placeOf(type: ClassType<Placed>): ClassType {
  @Resolver(() => type)
  class PlaceResolver {
    @FieldResolver(() => CintooWorkzone, { nullable: true, description: 'The work zone it is in.' })
    workzone(@Root() { session, workzoneId }: Placed): Promise<CintooWorkzone | null> {
      return session.workzones.find(workzoneId);
    }

    @FieldResolver(() => CintooProject, { nullable: true, description: 'The project it is in.' })
    project(@Root() { session }: Placed): Promise<CintooProject | null> {
      return session.project();
    }
  }
  return PlaceResolver;
}

/** Keeps the records that are directly in a work zone. */
export function placedIn<T extends Placed>(id: string, records: Records<T>): Records<T> {
  return filterRecords(
    records,
    ({ workzoneId }) => workzoneId === id,
    (record) => record.mayHave('workzoneId', id),
  );
}
