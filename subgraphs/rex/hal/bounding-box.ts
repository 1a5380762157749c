export interface BoundingBox {
  west: number;
  south: number;
  east: number;
  north: number;
}

/** Unverified: REX does not say how a corner is written. This takes it for `x,y`, as in GeoJSON. */
export function cornersOf({ west, south, east, north }: BoundingBox): Record<string, string> {
  return { point1: `${west},${south}`, point2: `${east},${north}` };
}
