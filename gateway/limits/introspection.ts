import { getArgumentValues, type GraphQLResolveInfo, type GraphQLSchema } from 'graphql';
import type { Variables } from '../federation/results.js';
import type { Step } from './cost.js';

export interface IntrospectionSize {
  objects: number;
  fields: number;
}

/**
 * Walks the schema as the steps would, but builds nothing, and stops once it is past `max` fields.
 */
export function countIntrospection(
  schema: GraphQLSchema,
  roots: readonly Step[],
  variables: Variables,
  max: number,
): IntrospectionSize {
  const size = { objects: 0, fields: 0 };
  const info = { schema } as GraphQLResolveInfo;
  const walk = (steps: readonly Step[], source: unknown): void => {
    size.fields += steps.length;
    for (const { field, node, objectCost, steps: inner } of steps) {
      if (!objectCost) continue;
      const args = getArgumentValues(field, node, variables);
      const value = field.resolve?.(source, args, undefined, info) ?? [];
      for (const object of Array.isArray(value) ? value : [value]) {
        if (size.fields > max) return;
        size.objects += objectCost;
        walk(inner, object);
      }
    }
  };
  walk(roots, undefined);
  return size;
}
