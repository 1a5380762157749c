// Reads and writes the parameters that keep a site's 3D view in the URL.
import type { ElementFilter } from '../generated/operations.js';
import type { Point } from '../preview/paint.js';
import type { Params } from '../shell/route.js';

/** Setting these parameters closes the details. `at` is the point that was clicked. */
export const NO_SELECTION = { element: '', issue: '', at: '' };
export const NO_PROPERTY = { set: '', property: '', equals: '' };

/** Returns the filter whose matches are coloured, if there is one. */
export function filterOf(params: Params): ElementFilter | undefined {
  const { search, class: ifcType, set, property: name, equals } = params;
  if (!search && !ifcType && !name) return undefined;
  return {
    search,
    ifcTypes: ifcType ? [ifcType] : undefined,
    properties: name ? [{ set, name, equals: valueOf(equals) }] : undefined,
  };
}

/** A value is written as JSON, so that `true` and `"true"` differ. */
export function valueOf(param: string | undefined): unknown {
  try {
    return JSON.parse(param ?? '');
  } catch {
    return param;
  }
}

export function pointParam(point: Point): string {
  return point.map((each) => Number(each.toFixed(4))).join('_');
}

export function pointOf(param: string | undefined): Point | undefined {
  const point = param?.split('_').map(Number);
  return point?.length === 3 && point.every(Number.isFinite) ? point : undefined;
}
