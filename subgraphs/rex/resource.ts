import 'reflect-metadata';
import { Field, ID, ObjectType } from 'type-graphql';
import type { RexSession } from './session.js';

export type Maybe<T> = Promise<T | null>;

/**
 * Declares what projects, files and references share. A record may be an excerpt from a list, so an
 * optional property is undefined if it has not been fetched, and null if it is unset.
 */
@ObjectType()
export abstract class RexResource {
  @Field(() => ID, { description: 'Its URN. Arguments also take the number that ends it.' })
  id!: string;

  self!: string;
  /** It is true if the record was read by itself, so that there is nothing more to fetch. */
  isWhole?: boolean;
  type?: string | null;
  description?: string | null;
  dateCreated?: string | null;
  createdBy?: string | null;
  lastUpdated?: string | null;
  updatedBy?: string | null;
  session!: RexSession;
}
