import { type ClassType, FieldResolver, Resolver, Root } from 'type-graphql';
import type { InProject } from '../projects/scope.js';
import { CintooProject } from '../projects/types.js';
import { CintooWorkzone } from './types.js';

type Placed = { workzoneId?: string | null };

/** Adds the fields `workzone` and `project` to a type. */
export function placeOf(type: ClassType<Placed>): ClassType {
  @Resolver(() => type)
  class PlaceResolver {
    @FieldResolver(() => CintooWorkzone, { nullable: true, description: 'The work zone it is in.' })
    workzone(@Root() { scope, workzoneId }: InProject<Placed>): Promise<CintooWorkzone | null> {
      return scope.workzones.find(workzoneId);
    }

    @FieldResolver(() => CintooProject, { nullable: true, description: 'The project it is in.' })
    project(@Root() { scope }: InProject<Placed>): Promise<CintooProject | null> {
      return scope.project();
    }
  }
  return PlaceResolver;
}
