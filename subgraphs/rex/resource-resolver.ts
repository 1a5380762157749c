import { FieldResolver, ID, Resolver, Root } from 'type-graphql';
import { DateTime } from '../../platform/graph/index.js';
import { type Maybe, RexResource } from './resource.js';

@Resolver(() => RexResource)
export class ResourceResolver {
  @FieldResolver(() => String, {
    nullable: true,
    description: 'Free text that apps classify it by.',
  })
  type(@Root() resource: RexResource): Maybe<string> {
    return resource.session.fieldOf(resource, 'type');
  }

  @FieldResolver(() => String, { nullable: true, description: 'What it is, at any length.' })
  description(@Root() resource: RexResource): Maybe<string> {
    return resource.session.fieldOf(resource, 'description');
  }

  @FieldResolver(() => DateTime, { nullable: true, description: 'When it was made.' })
  createdAt(@Root() resource: RexResource): Maybe<string> {
    return resource.session.fieldOf(resource, 'dateCreated');
  }

  @FieldResolver(() => ID, { nullable: true, description: 'The user who made it.' })
  createdById(@Root() resource: RexResource): Maybe<string> {
    return resource.session.fieldOf(resource, 'createdBy');
  }

  @FieldResolver(() => DateTime, { nullable: true, description: 'When it was last changed.' })
  updatedAt(@Root() resource: RexResource): Maybe<string> {
    return resource.session.fieldOf(resource, 'lastUpdated');
  }

  @FieldResolver(() => ID, { nullable: true, description: 'The user who last changed it.' })
  updatedById(@Root() resource: RexResource): Maybe<string> {
    return resource.session.fieldOf(resource, 'updatedBy');
  }
}
