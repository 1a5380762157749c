import { type ClassType, FieldResolver, Resolver, Root } from 'type-graphql';
import type { Bound } from '../../../platform/vendor/session.js';
import type { AccountSession } from '../accounts/session.js';
import type { DatedRecord } from '../common-types.js';
import type { ProjectSession } from '../projects/session.js';
import { CintooUser } from './types.js';

type Authored = Bound<DatedRecord, AccountSession | ProjectSession>;

/** Adds the fields `createdBy` and `updatedBy` to a type. */
export function authorsOf(type: ClassType<Authored>): ClassType {
  @Resolver(() => type)
  class AuthorsResolver {
    @FieldResolver(() => CintooUser, { nullable: true, description: 'Who made it, if known.' })
    createdBy(@Root() { session, createdBy }: Authored): Promise<CintooUser | null> {
      return session.user(createdBy);
    }

    @FieldResolver(() => CintooUser, {
      nullable: true,
      description: 'Who changed it last, if known.',
    })
    updatedBy(@Root() { session, updatedBy }: Authored): Promise<CintooUser | null> {
      return session.user(updatedBy);
    }
  }
  return AuthorsResolver;
}
