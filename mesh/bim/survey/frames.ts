// Works out where each placement lies in the scene's world. The scene cannot tell: it holds only
// where each piece of a shape ends up, and an element may have no shape.
import type { Records } from '../../formats/ifc/records.js';
import { idOf, listOf, numberOf, type Value } from '../../formats/ifc/values.js';
import {
  cross,
  type Matrix,
  multiply,
  perpendicular,
  toMetresYUp,
  translation,
  transpose,
  type Vector3,
} from '../../geometry/matrix.js';

/** This argument of a product is its placement. */
const PLACEMENT = 5;
const WORLD = toMetresYUp(1, 'Z');

export class Frames {
  private readonly known = new Map<number, Matrix>();

  constructor(
    private readonly records: Records,
    private readonly metresPerUnit: number,
  ) {}

  /** Returns a matrix that turns and moves, and never scales. */
  of(product: number): Matrix {
    const chain: [number, Matrix][] = [];
    let id = idOf(this.records.argumentsOf(product)[PLACEMENT]);
    while (id !== undefined && !this.known.has(id)) {
      // A chain that comes back to itself finds this, and ends.
      this.known.set(id, WORLD);
      const values = this.records.argumentsOf(id);
      // A linear placement may end with the Cartesian form of the same place.
      const axes = (this.records.is(id, 'IfcLinearPlacement') && values[2]) || values[1];
      chain.push([id, this.readAxes(idOf(axes))]);
      id = idOf(values[0]);
    }
    let frame = this.known.get(id ?? -1) ?? WORLD;
    for (const [link, relative] of chain.reverse()) {
      this.known.set(link, (frame = multiply(frame, relative)));
    }
    return frame;
  }

  /** Reads an `IfcAxis2Placement`, whose X axis need not be given square to its Z axis. */
  private readAxes(id: number | undefined): Matrix {
    const [location, ...directions] = this.records.argumentsOf(id);
    const isFlat = this.records.is(id, 'IfcAxis2Placement2D');
    const [axis, reference] = isFlat ? [null, directions[0]] : directions;
    const z = normalize(this.readVector(axis)) ?? [0, 0, 1];
    const towards = normalize(this.readVector(reference)) ?? [1, 0, 0];
    const y = normalize(cross(z, towards)) ?? perpendicular(z);
    const origin = this.readVector(location).map((part) => part * this.metresPerUnit);
    return [...cross(y, z), 0, ...y, 0, ...z, 0, ...origin, 1];
  }

  private readVector(reference: Value | undefined): Vector3 {
    const values = this.records.argumentsOf(idOf(reference));
    // A point beside a curve is read as if the curve were straight, which is enough to see it move.
    const parts = this.records.is(idOf(reference), 'IfcPointByDistanceExpression')
      ? [(numberOf(values[0]) ?? 0) + (numberOf(values[3]) ?? 0), ...values.slice(1).map(numberOf)]
      : listOf(values[0]).map(numberOf);
    return [0, 1, 2].map((axis) => (Number.isFinite(parts[axis]) ? parts[axis] : 0)) as Vector3;
  }
}

/** Returns `matrix` as it is seen from a frame. It subtracts first, so that no digit is lost. */
export function relativeTo(frame: Matrix, matrix: Matrix): Matrix {
  const back = translation(-frame[12], -frame[13], -frame[14]);
  return multiply(transpose(multiply(back, frame)), multiply(back, matrix));
}

function normalize([x, y, z]: Vector3): Vector3 | undefined {
  const length = Math.hypot(x, y, z);
  return length > 1e-12 ? [x / length, y / length, z / length] : undefined;
}
