import { type ClassType, Directive, Field, ID, ObjectType } from 'type-graphql';
import type { ScopeName } from '../access/caller.js';
import type { NodeRecord } from './context.js';
import { Requires, workScopes } from './scopes.js';

export type EntityName = NodeRecord['type'];

export interface EntityRef {
  id: string;
}

const entityScopes: Partial<Record<EntityName, ScopeName[]>> = {
  // Without READ the grant holds only what the caller made: its own jobs and files.
  Job: workScopes,
  File: workScopes,
  Issue: ['ISSUES_READ'],
};

/** Makes a class a federation entity, found by its `id` under the caller's grant. */
export function Entity(name: EntityName): ClassDecorator {
  const scopes = entityScopes[name] ?? ['READ'];
  return (target) => {
    Directive('@key(fields: "id")')(target);
    Requires(...scopes)(target);
  };
}

/**
 * A subgraph's stand-in for one of the catalog's types, to return it or to add fields to it.
 * Call it once for each name in a subgraph: type-graphql's metadata is global, so a class that two
 * subgraphs shared would leak fields between them. The `@Root()` of an added field is the whole
 * record, such as a `ProjectItem`.
 */
export function entityRef(name: EntityName): ClassType<EntityRef> {
  @ObjectType(name)
  @Entity(name)
  class Ref {
    @Field(() => ID)
    id!: string;
  }
  return Ref;
}
