export interface BoundingBox {
  west: number;
  south: number;
  east: number;
  north: number;
}

/** REX does not document how a corner is written. This assumes `x,y`, as in GeoJSON. */
export function cornersOf({ west, south, east, north }: BoundingBox): Record<string, string> {
  return { point1: `${west},${south}`, point2: `${east},${north}` };
}
