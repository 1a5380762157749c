// Collects the `<vertex>`, `<triangle>` and `<tex2coord>` elements of a part. All rows of one kind
// share an array, of which each mesh gets a view.
import { Growable } from '../../io/growable.js';
import type { XmlElement } from '../../io/xml-element.js';
import { RowReader } from '../../io/xml-rows.js';

/** Stands for a property attribute that a triangle leaves out. */
export const ABSENT = 0xffffffff;

/** Holds vertices or texture coordinates. */
export class Points {
  readonly reader: RowReader;
  private readonly values: Growable<Float64Array>;

  /** `capacity` is an estimate of the number of rows. */
  constructor(name: string, columns: string[], capacity: number) {
    const values = (this.values = new Growable(Float64Array, capacity * columns.length));
    const store = (rows: Float64Array, count: number): void => {
      const at = values.claim(count * columns.length);
      values.data.set(rows.subarray(0, count * columns.length), at);
    };
    this.reader = new RowReader({
      name,
      columns,
      required: columns.length,
      areIndices: false,
      store,
    });
  }

  valuesOf(parent: XmlElement | undefined): Float64Array {
    const { start, end } = this.reader.rangeOf(parent);
    const size = this.reader.kind.columns.length;
    return this.values.data.subarray(start * size, end * size);
  }
}

/** A run of triangles with the same properties is `pid`, `p1`, `p2`, `p3` and its length. */
export const RUN_SIZE = 5;

const TRIANGLE_COLUMNS = ['v1', 'v2', 'v3', 'pid', 'p1', 'p2', 'p3'];

export class Triangles {
  readonly reader = new RowReader({
    name: 'triangle',
    columns: TRIANGLE_COLUMNS,
    required: 3,
    areIndices: true,
    store: (rows, count) => this.store(rows, count),
  });
  private readonly indices: Growable<Uint32Array>;
  private readonly runs = new Growable(Uint32Array);
  /** Maps the first triangle of each batch, and so of each mesh, to its position in `runs`. */
  private readonly runStarts = new Map<number, number>();

  constructor(capacity: number) {
    this.indices = new Growable(Uint32Array, capacity * 3);
  }

  indicesOf(parent: XmlElement | undefined): Uint32Array {
    const { start, end } = this.reader.rangeOf(parent);
    return this.indices.data.subarray(start * 3, end * 3);
  }

  /** Returns the properties of the triangles, as runs of `RUN_SIZE` numbers each. */
  runsOf(parent: XmlElement | undefined): Uint32Array {
    const { runs, runStarts } = this;
    const { start, end } = this.reader.rangeOf(parent);
    return runs.data.subarray(runStarts.get(start), runStarts.get(end) ?? runs.length);
  }

  private store(rows: Float64Array, count: number): void {
    const { indices, runs } = this;
    this.runStarts.set(indices.length / 3, runs.length);
    let to = indices.claim(count * 3);
    const { data } = indices;
    let run = -1;
    for (let row = 0; to < indices.length; row += TRIANGLE_COLUMNS.length) {
      for (let i = 0; i < 3; i++) data[to++] = rows[row + i];
      // `p2` and `p3` mean nothing on a triangle that has neither `pid` nor `p1`.
      if (!(rows[row + 3] >= 0 || rows[row + 4] >= 0)) rows[row + 5] = rows[row + 6] = NaN;
      let continues = run >= 0;
      for (let i = 0; continues && i < 4; i++)
        continues = runs.data[run + i] === orAbsent(rows[row + 3 + i]);
      if (!continues) {
        run = runs.claim(RUN_SIZE);
        for (let i = 0; i < 4; i++) runs.data[run + i] = orAbsent(rows[row + 3 + i]);
      }
      runs.data[run + 4]++;
    }
  }
}

function orAbsent(value: number): number {
  return value >= 0 ? value : ABSENT;
}
