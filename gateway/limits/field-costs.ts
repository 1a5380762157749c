import { getNamedType, type GraphQLField, isNonNullType, isObjectType } from 'graphql';
import { isEntity, type Subgraph, VENDOR_CALL_COST } from '../../platform/graph/index.js';
import type { FieldCost } from './cost.js';

/**
 * A field costs what it declares with `@Costs`. A vendor subgraph's nullable field that has a
 * resolver, and does not link into the catalog, costs a call to the vendor. A subgraph is looked at
 * only when an operation may use it, so that an unused one is seldom built.
 */
export function fieldCostsOf(subgraphs: readonly Subgraph[]): FieldCost {
  const unified = subgraphs.filter(({ name }) => name === 'catalog' || name === 'geometry');
  return (typeName, fieldName) => {
    const fieldIn = ({ declared }: Subgraph): GraphQLField<unknown, unknown> | undefined => {
      const type = declared.getType(typeName);
      return isObjectType(type) ? type.getFields()[fieldName] : undefined;
    };
    const vendors = subgraphs.find(
      ({ vendor }) =>
        vendor && (fieldName === vendor.key || typeName.toLowerCase().startsWith(vendor.key)),
    );
    const owner = vendors ?? unified.find(fieldIn);
    const field = owner && fieldIn(owner);
    if (!field || !vendors) return Number(field?.extensions.cost ?? 0);

    const result = getNamedType(field.type);
    const isLink = isObjectType(result) && isEntity(result);
    return field.resolve && !isNonNullType(field.type) && !isLink ? VENDOR_CALL_COST : 0;
  };
}
