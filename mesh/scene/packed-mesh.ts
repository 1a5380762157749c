import { Growable } from '../io/growable.js';
import type { Material } from './material.js';
import { createMesh, type Layer, type Mesh } from './mesh.js';

/** The objects of a larger mesh cost little beside its numbers. */
export const MOST_PACKED_POINTS = 1024;
export const MOST_PACKED_CORNERS = 6 * MOST_PACKED_POINTS;

/** In place of the start of a layer that a mesh does not have. */
export const NO_LAYER = -1;

/** The numbers of many meshes. It may hold others between them. */
export class Pack {
  /** Of the meshes so far. */
  count = 0;

  constructor(
    readonly positions: Growable<Float64Array> = new Growable(Float64Array),
    readonly indices: Growable<Uint32Array> = new Growable(Uint32Array),
    readonly normals: Growable<Float32Array> = new Growable(Float32Array),
    readonly uvs: Growable<Float32Array> = new Growable(Float32Array),
  ) {}

  /** Makes room for so many more numbers of each kind, which saves copying as the pack grows. */
  reserve(count: number): void {
    for (const list of [this.positions, this.indices, this.normals, this.uvs]) list.reserve(count);
  }
}

/**
 * A small mesh of triangles, as ranges of a pack. A `Mesh` is a dozen objects, and in a scene of
 * thousands those cost more to make, visit and collect than their numbers do to convert.
 *
 * It has at least one triangle, its indices count from its own first point and are in range, and
 * each layer has one value for each point. Starts are places in the pack's arrays.
 */
export class PackedMesh {
  /** Among the meshes of its pack. */
  readonly number: number;
  normalStart = NO_LAYER;
  uvStart = NO_LAYER;
  material: Material | undefined = undefined;
  private unpacked: Mesh | undefined = undefined;

  constructor(
    readonly pack: Pack,
    public name: string,
    readonly positionStart: number,
    readonly pointCount: number,
    readonly indexStart: number,
    readonly cornerCount: number,
  ) {
    this.number = pack.count++;
  }

  /** If so, every node that has it must take the mesh instead, or they would no longer share one. */
  get isUnpacked(): boolean {
    return this.unpacked !== undefined;
  }

  /** The same mesh each time. */
  unpack(): Mesh {
    return (this.unpacked ??= this.view());
  }

  /** A new mesh over the same numbers, for one use. */
  view(): Mesh {
    const { pack, positionStart, indexStart, material } = this;
    const uvs = this.layer(pack.uvs, this.uvStart, 2);
    return createMesh({
      name: this.name,
      positions: pack.positions.data.subarray(positionStart, positionStart + this.pointCount * 3),
      indices: pack.indices.data.subarray(indexStart, indexStart + this.cornerCount),
      normals: this.layer(pack.normals, this.normalStart, 3),
      uvSets: uvs && [uvs],
      materials: material && [material],
    });
  }

  private layer({ data }: Growable<Float32Array>, start: number, size: number): Layer | undefined {
    if (start === NO_LAYER) return undefined;
    const values = data.subarray(start, start + this.pointCount * size);
    return { mapping: 'controlPoint', size, values };
  }
}

export function isPackable(pointCount: number, cornerCount: number): boolean {
  return (
    pointCount <= MOST_PACKED_POINTS &&
    cornerCount <= MOST_PACKED_CORNERS &&
    cornerCount > 0 &&
    cornerCount % 3 === 0
  );
}
