import { type ClassType, FieldResolver, Resolver, Root } from 'type-graphql';
import type { AccountScope } from '../accounts/scope.js';
import type { DatedRecord } from '../common-types.js';
import type { ProjectScope } from '../projects/scope.js';
import { CintooUser } from './types.js';

type Authored = DatedRecord & { scope: AccountScope | ProjectScope };

/** Adds the fields `createdBy` and `updatedBy` to a type. */
export function authorsOf(type: ClassType<DatedRecord>): ClassType {
  @Resolver(() => type)
  class AuthorsResolver {
    @FieldResolver(() => CintooUser, { nullable: true, description: 'Who made it, if known.' })
    createdBy(@Root() { scope, createdBy }: Authored): Promise<CintooUser | null> {
      return scope.user(createdBy);
    }

    @FieldResolver(() => CintooUser, {
      nullable: true,
      description: 'Who changed it last, if known.',
    })
    updatedBy(@Root() { scope, updatedBy }: Authored): Promise<CintooUser | null> {
      return scope.user(updatedBy);
    }
  }
  return AuthorsResolver;
}
