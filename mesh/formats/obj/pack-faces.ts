import { PolygonPacker } from '../../geometry/pack-polygons.js';
import { Growable } from '../../io/growable.js';
import {
  MOST_PACKED_CORNERS,
  MOST_PACKED_POINTS,
  NO_LAYER,
  Pack,
  PackedMesh,
} from '../../scene/packed-mesh.js';
import type { ObjParser } from './parse-obj.js';

/** Packs runs of a file's faces. Any that it cannot pack are left as they are. */
export class FacePacker {
  /** The file's own lists, for faces that are triangles with one index to a corner. */
  private readonly asRead: Pack;
  /** For any others, if they may be remade as such. */
  private remaker?: PolygonPacker;

  constructor(
    private readonly file: ObjParser,
    private readonly mayRemake: boolean,
  ) {
    this.asRead = new Pack(file.positions, file.faces.points, file.normals, file.uvs);
  }

  /** The faces from `first` up to `end`, with no material yet. */
  pack(name: string, first: number, end: number): PackedMesh | undefined {
    const { faces, colors } = this.file;
    const from = faces.starts.data[first];
    const to = faces.starts.data[end];
    const cornerCount = (to - from - 2 * (end - first)) * 3;
    if (cornerCount > MOST_PACKED_CORNERS || colors.length > 0) return undefined;
    const isSmoothed = faces.smoothing.of(first, end) !== 0;
    const mesh = cornerCount === to - from && !isSmoothed && this.keep(name, from, to);
    if (mesh) return mesh;
    // Smoothing groups count only where there are no normals.
    const needsNormals = isSmoothed && faces.normals.length <= from;
    if (!this.mayRemake || needsNormals) return undefined;
    return (this.remaker ??= this.createRemaker()).add(name, first, end);
  }

  /** If it succeeds, the indices are renumbered in place. */
  private keep(name: string, from: number, to: number): PackedMesh | undefined {
    const { faces, normals, uvs } = this.file;
    const points = faces.points.data;
    let least = points[from];
    let greatest = least;
    for (let i = from + 1; i < to; i++) {
      if (points[i] < least) least = points[i];
      if (points[i] > greatest) greatest = points[i];
    }
    const count = greatest - least + 1;
    if (count > to - from || count > MOST_PACKED_POINTS) return undefined;
    const normal = this.firstInStep(faces.normals, from, to, least);
    const uv = this.firstInStep(faces.uvs, from, to, least);
    if (normal === undefined || (normal >= 0 && (normal + count) * 3 > normals.length))
      return undefined;
    if (uv === undefined || (uv >= 0 && (uv + count) * 2 > uvs.length)) return undefined;

    for (let i = from; i < to; i++) points[i] -= least;
    const mesh = new PackedMesh(this.asRead, name, least * 3, count, from, to - from);
    if (normal !== NO_LAYER) mesh.normalStart = normal * 3;
    if (uv !== NO_LAYER) mesh.uvStart = uv * 2;
    return mesh;
  }

  /** The number of the value at the point `least`, if the corners number values as they do points. */
  private firstInStep(
    { data, length }: Growable<Uint32Array>,
    from: number,
    to: number,
    least: number,
  ): number | undefined {
    if (length <= from) return NO_LAYER;
    const points = this.file.faces.points.data;
    const lead = data[from] - points[from];
    if (length < to || least + lead < 0) return undefined;
    for (let i = from + 1; i < to; i++) if (data[i] !== points[i] + lead) return undefined;
    return least + lead;
  }

  private createRemaker(): PolygonPacker {
    const { points, normals, uvs } = this.file.faces;
    const pack = new Pack(
      new Growable(Float64Array, points.length * 3),
      new Growable(Uint32Array, points.length * 2),
      new Growable(Float32Array, normals.length * 3),
      new Growable(Float32Array, uvs.length * 2),
    );
    return new PolygonPacker(this.file, pack);
  }
}
