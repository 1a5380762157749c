import { highestIndex } from '../../geometry/bounds.js';
import { triangulateOutline } from '../../geometry/triangulate.js';
import { Growable } from '../../io/growable.js';
import { allocate } from '../../io/pool.js';
import type { XmlElement } from '../../io/xml-element.js';
import { pick } from '../../scene/layers.js';
import type { Mesh } from '../../scene/mesh.js';
import type { ColladaDocument } from './document.js';
import { readIndices } from './numbers.js';
import { wholeNumber } from './sources.js';

export const PRIMITIVE_KINDS = new Map<string, Mesh['kind']>([
  ['triangles', 'polygons'],
  ['polylist', 'polygons'],
  ['polygons', 'polygons'],
  ['tristrips', 'polygons'],
  ['trifans', 'polygons'],
  ['lines', 'lines'],
  ['linestrips', 'lines'],
]);

export interface Corners {
  /** Holds `stride` indices for each corner, one for each offset that the inputs use. */
  rows: Uint32Array;
  /** The number of corners in each polygon. It is absent if all are triangles, or all are lines. */
  sizes?: Uint32Array;
}

/** Describes how to find the position of a corner from its row. */
export interface RowLayout {
  stride: number;
  vertexOffset: number;
  positions: Float64Array;
}

/** Reads any kind of primitive as a list of polygons or of line segments. */
export function readCorners(
  document: ColladaDocument,
  primitive: XmlElement,
  layout: RowLayout,
): Corners {
  const { stride, vertexOffset, positions } = layout;
  const lists = primitive.all('p');
  const declared = wholeNumber(primitive, 'count', 0);
  const rowsOf = (list: XmlElement | undefined, corners = 1): Uint32Array => {
    const rows = readIndices(
      list,
      lists.length === 1 && corners > 1 ? declared * corners * stride : 0,
    );
    if (list && rows.length % (stride * corners) !== 0) {
      throw list.error(
        `<${primitive.name}> holds ${rows.length} indices, not a multiple of ${stride * corners}`,
      );
    }
    const suspect = highestIndex(rows) * 3 >= positions.length;
    for (let at = vertexOffset; suspect && at < rows.length; at += stride) {
      if (rows[at] * 3 >= positions.length) {
        throw (list ?? primitive).error(
          `<${primitive.name}> uses vertex ${rows[at] | 0}, but there are only ${positions.length / 3}`,
        );
      }
    }
    return rows;
  };
  const repaired = (problem: string): void =>
    document.context.warnings.add('REPAIRED', primitive.error(problem).message);
  const vcount = primitive.name === 'polylist' ? primitive.child('vcount') : undefined;

  if (primitive.name === 'lines') return { rows: join(lists.map((list) => rowsOf(list, 2))) };
  if (primitive.name === 'triangles' || (primitive.name === 'polylist' && !vcount)) {
    const rows = join(lists.map((list) => rowsOf(list, 3)));
    const held = rows.length / stride / 3;
    if (declared > 0 && held !== declared)
      repaired(`${declared} triangles are declared but ${held} are there`);
    return { rows };
  }

  const result = new CornerList(stride);
  if (vcount) {
    const rows = join(lists.map((list) => rowsOf(list)));
    const sizes = readIndices(vcount, declared);
    let corners = 0;
    for (let i = 0; i < sizes.length; i++) corners += sizes[i];
    if (corners * stride !== rows.length) {
      throw vcount.error(
        `<vcount> adds up to ${corners} corners, but <p> holds ${rows.length / stride}`,
      );
    }
    if (sizes.every((size) => size >= 3)) return { rows, sizes };
    let at = 0;
    for (const size of sizes) result.addPolygon(rows.subarray(at, (at += size * stride)));
  } else {
    for (const list of primitive.children) {
      if (list.name === 'p') result.addRun(primitive.name, rowsOf(list));
      if (list.name === 'ph' && primitive.name === 'polygons') {
        const rings = [list.child('p'), ...list.all('h')].map((ring) => rowsOf(ring));
        result.addWithHoles(rings, layout);
      }
    }
  }
  if (result.skipped > 0) repaired(`${result.skipped} faces of under three corners are left out`);
  const sizes = primitive.name.startsWith('poly') ? result.sizes.finish() : undefined;
  return { rows: result.rows.finish(), sizes };
}

class CornerList {
  readonly rows = new Growable(Uint32Array);
  readonly sizes = new Growable(Uint32Array);
  skipped = 0;

  constructor(private readonly stride: number) {}

  addPolygon(rows: Uint32Array): void {
    const size = rows.length / this.stride;
    if (size >= 3) {
      for (let i = 0; i < rows.length; i++) this.rows.push(rows[i]);
      this.sizes.push(size);
    } else if (size > 0) this.skipped++;
  }

  /** Adds one `<p>` of a primitive whose element is called `name`. */
  addRun(name: string, rows: Uint32Array): void {
    if (name === 'polygons') return this.addPolygon(rows);
    const size = rows.length / this.stride;
    for (let i = name === 'linestrips' ? 1 : 2; i < size; i++) {
      if (name === 'linestrips') this.add(rows, [i - 1, i]);
      else if (name === 'trifans') this.add(rows, [0, i - 1, i]);
      else this.add(rows, i % 2 === 0 ? [i - 2, i - 1, i] : [i - 1, i - 2, i]);
    }
  }

  /**
   * A mesh's polygons cannot have holes, so this one is triangulated. The first ring is its
   * outline.
   */
  addWithHoles([outline, ...rings]: Uint32Array[], { vertexOffset, positions }: RowLayout): void {
    const { stride } = this;
    const holes = rings.filter((ring) => ring.length >= 3 * stride);
    if (holes.length === 0 || outline.length < 3 * stride) return this.addPolygon(outline);
    const rows = join([outline, ...holes]);
    let start = outline.length;
    const holeStarts = holes.map(({ length }) => ((start += length) - length) / stride);
    const triangles = triangulateOutline(positions, column(rows, stride, vertexOffset), holeStarts);
    for (let i = 0; i < triangles.length; i += 3) {
      this.addPolygon(pick(rows, Uint32Array.from(triangles.slice(i, i + 3)), stride));
    }
  }

  private add(rows: Uint32Array, corners: number[]): void {
    for (const corner of corners) {
      for (let i = 0; i < this.stride; i++) this.rows.push(rows[corner * this.stride + i]);
    }
  }
}

/** Picks the index at `offset` from each row. */
export function column(rows: Uint32Array, stride: number, offset: number): Uint32Array {
  if (stride === 1) return rows;
  const indices = allocate(Uint32Array, rows.length / stride);
  for (let i = 0; i < indices.length; i++) indices[i] = rows[i * stride + offset];
  return indices;
}

export function join(arrays: Uint32Array[]): Uint32Array {
  if (arrays.length === 1) return arrays[0];
  const joined = new Uint32Array(arrays.reduce((sum, { length }) => sum + length, 0));
  let at = 0;
  for (const array of arrays) joined.set(array, (at += array.length) - array.length);
  return joined;
}
