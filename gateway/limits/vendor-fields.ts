import { getNamedType, isNonNullType, isObjectType } from 'graphql';
import { isEntity, type Subgraph } from '../../platform/graph/index.js';
import type { CallsVendor } from './cost.js';

/**
 * Returns a test for the fields that may call a vendor: those marked `callsVendor`, and a vendor
 * subgraph's nullable fields that have a resolver and do not link into the catalog. It looks at a
 * subgraph only when an operation uses it, so that an unused one is never built.
 */
export function vendorFieldsOf(subgraphs: readonly Subgraph[]): CallsVendor {
  const catalog = subgraphs.find(({ name }) => name === 'catalog');
  return (typeName, fieldName) => {
    const isIts = ({ vendor }: Subgraph): boolean =>
      vendor !== undefined &&
      (fieldName === vendor.key || typeName.toLowerCase().startsWith(vendor.key));
    const vendors = subgraphs.find(isIts);
    const type = (vendors ?? catalog)?.declared.getType(typeName);
    const field = isObjectType(type) ? type.getFields()[fieldName] : undefined;
    if (!field || !vendors) return field?.extensions.callsVendor === true;

    const result = getNamedType(field.type);
    const isLink = isObjectType(result) && isEntity(result);
    return field.resolve !== undefined && !isNonNullType(field.type) && !isLink;
  };
}
