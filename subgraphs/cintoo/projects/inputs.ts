import { Field, ID, InputType } from 'type-graphql';
import { z } from 'zod';
import { Json, SourceInput } from '../../../platform/graph/index.js';
import { omittable, unclearable } from '../../../platform/vendor/input-rules.js';
import { accountOption, ProjectInput, title, urn } from '../inputs.js';
import { CintooLocation, CintooSpatialReference } from './types.js';

@InputType()
abstract class ProjectDetailsInput extends SourceInput {
  @Field(() => String, { nullable: true, description: 'Up to 1,000 characters.' })
  description?: string | null;

  @Field(() => CintooLocation, { nullable: true, description: 'Where the site is.' })
  location?: CintooLocation | null;

  @Field(() => CintooSpatialReference, { nullable: true, description: 'Its survey grid.' })
  spatialReference?: CintooSpatialReference | null;

  @Field(() => Json, { nullable: true, description: 'Relates its coordinates to that grid.' })
  coordinatesTransformation?: unknown;
}

const gridName = z.string().min(1).max(128);
const details = z.object({
  name: title,
  description: z.string().max(1000).nullish(),
  location: z
    .object({ latitude: z.number().min(-90).max(90), longitude: z.number().min(-180).max(180) })
    .nullish(),
  spatialReference: z.object({ authName: gridName, code: gridName }).nullish(),
  coordinatesTransformation: z.looseObject({}).nullish(),
});

@InputType({ description: 'A new project.' })
export class CintooCreateProjectInput extends ProjectDetailsInput {
  @Field(() => ID, accountOption)
  accountId?: string | null;

  @Field(() => String, { description: 'Up to 255 characters.' })
  name!: string;

  @Field(() => ID, {
    nullable: true,
    description: "Left out, it is the source's `subscriptionId`, or else the only active plan.",
  })
  subscriptionId?: string | null;

  @Field(() => String, {
    nullable: true,
    description: "The `key` of one of the account's regions.",
  })
  region?: string | null;
}

export const newProject = details.extend({
  subscriptionId: omittable(urn('subscription')),
  region: z.string().nullish(),
});

@InputType({ description: 'Changes to a project. What is left out stays, and null clears.' })
export class CintooUpdateProjectInput extends ProjectDetailsInput {
  @Field(() => ID, { description: 'The project to change.' })
  projectId!: string;

  @Field(() => String, { nullable: true, description: 'Up to 255 characters.' })
  name?: string | null;

  @Field(() => ID, { nullable: true, description: 'Moves it to a plan that has room for it.' })
  subscriptionId?: string | null;

  @Field(() => ID, {
    nullable: true,
    description: 'Hands it to another project manager. Needs `ADMIN`.',
  })
  ownerId?: string | null;

  @Field(() => String, { nullable: true, description: 'The blob of a picture in the project.' })
  coverBlobName?: string | null;
}

export const projectChanges = details.extend({
  name: unclearable(title),
  subscriptionId: unclearable(urn('subscription')),
  ownerId: unclearable(urn('user')),
  coverBlobName: z.string().nullish(),
});

@InputType({ description: 'A project to delete.' })
export class CintooDeleteProjectInput extends ProjectInput {
  @Field(() => Boolean, {
    nullable: true,
    defaultValue: false,
    description: 'Erases it and all that it holds, so that it cannot be restored.',
  })
  permanent?: boolean | null;
}

@InputType({ description: 'A deleted project to bring back.' })
export class CintooRestoreProjectInput extends ProjectInput {}
