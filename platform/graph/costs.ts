import { Extensions } from 'type-graphql';

/** The cost of a field that may call a vendor. */
export const VENDOR_CALL_COST = 5;

/** Prices each resolution of a field, on top of the objects that it returns. */
export function Costs(points: number): MethodDecorator & PropertyDecorator {
  return Extensions({ cost: points }) as MethodDecorator & PropertyDecorator;
}
