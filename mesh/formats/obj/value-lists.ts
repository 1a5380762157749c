// An OBJ corner has separate indices for its position, UV and normal, so an object lists each
// distinct value once. This matters beyond size: an editor connects faces only where they use the
// same `v`, and formats such as glTF repeat a position wherever a normal or a UV changes.
import { PointWelder } from '../../geometry/point-welder.js';
import { allocate } from '../../io/pool.js';
import { sequence, type Mesh } from '../../scene/mesh.js';

/** This tells how a list has numbered the values of a mesh. */
export interface Listed {
  /** Each value has this number in the file. OBJ counts from 1. */
  numbers: Uint32Array;
  /** These are the indices of the values that the list did not have, which must now be written. */
  added: Uint32Array;
}

/** Numbers one of a file's lists of values: `v`, `vt` or `vn`. */
export class ValueList {
  private next = 1;
  /** The welder's first value has this number in the file. */
  private first = 1;
  private welder?: PointWelder;

  /** Keeps the values that follow from being shared with those listed so far. */
  restart(): void {
    this.first = this.next;
    this.welder = undefined;
  }

  /** Lists the values that are new. Each has `size` numbers. */
  share(values: Float64Array | Float32Array, size: number): Listed {
    const welder = (this.welder ??= new PointWelder(values.length / size));
    const known = welder.count;
    const numbers = welder.weld(values, size);
    const added = allocate(Uint32Array, welder.count - known);
    for (let i = 0, next = known; i < numbers.length; i++) {
      if (numbers[i] === next) added[next++ - known] = i;
      numbers[i] += this.first;
    }
    this.next += added.length;
    return { numbers, added };
  }

  /** Lists `count` values as they are. */
  append(count: number): Listed {
    const added = sequence(count);
    const numbers = added.map((i) => this.next + i);
    this.next += count;
    this.restart();
    return { numbers, added };
  }
}

/** Numbers a file's `v` statements, each of which holds a position and perhaps a colour. */
export class VertexList {
  private readonly list = new ValueList();
  /** These are present while the meshes have colours. */
  private welders?: { positions: PointWelder; colors: PointWelder };

  restart(): void {
    this.list.restart();
    this.welders = undefined;
  }

  /** Lists a mesh's control points. Its colours, if it has any, must be one to a control point. */
  add({ kind, positions, colors, normals, smoothingGroups }: Mesh): Listed {
    const count = positions.length / 3;
    // A point cloud keeps its count. Smoothing groups shade across shared vertices, so joining
    // more of those would soften edges that the source has hard.
    if (kind === 'points' || (smoothingGroups && !normals)) {
      this.restart();
      return this.list.append(count);
    }
    if (!colors !== !this.welders) this.restart();
    if (!colors) return this.list.share(positions, 3);

    this.welders ??= { positions: new PointWelder(count), colors: new PointWelder(count) };
    const places = this.welders.positions.weld(positions);
    const shades = this.welders.colors.weld(colors.values, 4);
    const pairs = new Float64Array(count * 2).map((_, i) => (i % 2 ? shades : places)[i >> 1]);
    return this.list.share(pairs, 2);
  }
}
