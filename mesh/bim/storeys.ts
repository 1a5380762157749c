// Lists the storeys, from the lowest up.
import type { Records } from '../formats/ifc/records.js';
import { idOf, listOf, numberOf, type Value } from '../formats/ifc/values.js';
import { cross, type Vector3 } from '../geometry/matrix.js';
import type { Storey } from './building.js';
import { compareText, GLOBAL_ID, NAME, readText, type Source } from './source.js';
import type { Structure } from './structure.js';
import { toSi, type Unit } from './unit.js';

const [PLACEMENT, ELEVATION] = [5, 9];

/** Returns each storey by its record's id. Those with no elevation come last. */
export function listStoreys(
  { records }: Source,
  structure: Structure,
  length: Unit,
): Map<number, Storey> {
  const heights = new Heights(records);
  const storeys = records.all('IfcBuildingStorey').map((id): [number, Storey] => {
    const values = records.argumentsOf(id);
    // An elevation is measured from the building's origin, so a placement that stands in for one is too.
    const whole = structure.wholeOf(id);
    const base = (records.is(whole, 'IfcBuilding') && heights.of(whole)) || 0;
    const elevation = toSi(numberOf(values[ELEVATION]) ?? heights.of(id) - base, length);
    const [globalId, name] = [readText(values[GLOBAL_ID]) ?? '', readText(values[NAME])];
    // Exporters leave noise such as 1e-13 for the ground floor, which no count of digits removes.
    const rounded = elevation === null ? null : Number(elevation.toFixed(9)) + 0;
    return [id, { globalId, name, elevation: rounded, elementCount: 0 }];
  });
  storeys.sort(
    ([, a], [, b]) =>
      (a.elevation ?? Infinity) - (b.elevation ?? Infinity) ||
      compareText(a.name ?? '', b.name ?? '') ||
      compareText(a.globalId, b.globalId),
  );
  return new Map(storeys);
}

/** The height of a placement's origin, and the world's "up" in that placement's axes. */
interface Level {
  height: number;
  up: Vector3;
}

class Heights {
  private readonly levels = new Map<number | undefined, Level>();

  constructor(private readonly records: Records) {}

  /** Returns NaN if the product has no local placement. */
  of(product: number | undefined): number {
    const { records, levels } = this;
    const placement = idOf(records.argumentsOf(product)[PLACEMENT]);
    const chain = new Set<number | undefined>();
    let at = placement;
    while (records.is(at, 'IfcLocalPlacement') && !levels.has(at) && !chain.has(at)) {
      chain.add(at);
      at = idOf(records.argumentsOf(at)[0]);
    }
    let level = levels.get(at) ?? { height: 0, up: [0, 0, 1] };
    for (const id of [...chain].reverse()) levels.set(id, (level = this.within(level, id)));
    return levels.get(placement)?.height ?? NaN;
  }

  private within({ height, up }: Level, placement: number | undefined): Level {
    const axes = idOf(this.records.argumentsOf(placement)[1]);
    const [location, ...directions] = this.records.argumentsOf(axes);
    const [axis, reference] = directions.length === 1 ? [null, ...directions] : directions;
    const z = normalize(this.vector(axis) ?? [0, 0, 1]);
    const y = normalize(cross(z, this.vector(reference) ?? (z[1] || z[2] ? [1, 0, 0] : [0, 1, 0])));
    return {
      height: height + dot(up, this.vector(location) ?? [0, 0, 0]),
      up: [dot(up, cross(y, z)), dot(up, y), dot(up, z)],
    };
  }

  private vector(reference: Value): Vector3 | undefined {
    const parts = listOf(this.records.argumentsOf(idOf(reference))[0]);
    const [x = 0, y = 0, z = 0] = parts.map(numberOf);
    return x || y || z ? [x, y, z] : undefined;
  }
}

function dot(a: Vector3, b: Vector3): number {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

function normalize([x, y, z]: Vector3): Vector3 {
  const length = Math.hypot(x, y, z) || 1;
  return [x / length, y / length, z / length];
}
