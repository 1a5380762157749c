// Works out where each placement lies in the scene's world. The scene cannot tell: it holds only
// where each piece of a shape ends up, and an element may have no shape.
import { readPlacement } from '../../formats/ifc/mend/frames.js';
import { Unmendable } from '../../formats/ifc/mend/mender.js';
import { PLACEMENT } from '../../formats/ifc/mend/shapes.js';
import type { Records } from '../../formats/ifc/records.js';
import { idOf, numberOf, type Value } from '../../formats/ifc/values.js';
import {
  IDENTITY,
  type Matrix,
  multiply,
  toMetresYUp,
  translation,
  transpose,
} from '../../geometry/matrix.js';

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
      const inMetres = (entry: number, at: number): number =>
        at >= 12 && at < 15 ? entry * this.metresPerUnit : entry;
      chain.push([id, this.readAxes(axes).map(inMetres)]);
      id = idOf(values[0]);
    }
    let frame = this.known.get(id ?? -1) ?? WORLD;
    for (const [link, relative] of chain.reverse()) {
      this.known.set(link, (frame = multiply(frame, relative)));
    }
    return frame;
  }

  private readAxes(axes: Value | undefined): Matrix {
    const { records } = this;
    if (records.is(idOf(axes), 'IfcAxis2PlacementLinear')) {
      // A point beside a curve is read as if the curve were straight, which is enough to see it move.
      const point = records.argumentsOf(idOf(records.argumentsOf(idOf(axes))[0]));
      const [along = 0, aside = 0, above = 0, ahead = 0] = point.map(numberOf);
      return translation(along + ahead, aside, above);
    }
    try {
      return readPlacement(records, axes);
    } catch (error) {
      // Wherever a shape with damaged axes ends up, its points still tell if it moves.
      if (error instanceof Unmendable) return IDENTITY;
      throw error;
    }
  }
}

/** Returns `matrix` as it is seen from a frame. It subtracts first, so that no digit is lost. */
export function relativeTo(frame: Matrix, matrix: Matrix): Matrix {
  const back = translation(-frame[12], -frame[13], -frame[14]);
  return multiply(transpose(multiply(back, frame)), multiply(back, matrix));
}
