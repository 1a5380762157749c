import { getNamedType, isNonNullType, isObjectType } from 'graphql';
import { isEntity, type Subgraph } from '../../platform/graph/index.js';
import type { CallsVendor } from './cost.js';

/**
 * Tells the fields that may call a vendor: those that say so, and in a vendor's subgraph the
 * nullable ones with a resolver, but for links into the catalog. It looks at a subgraph only
 * when an operation does, so that one that is never used is never built.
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
