import { cutPolygon } from '../../geometry/triangulate.js';
import type { Growable } from '../../io/growable.js';
import {
  MOST_PACKED_CORNERS,
  MOST_PACKED_POINTS,
  NO_LAYER,
  Pack,
  PackedMesh,
} from '../../scene/packed-mesh.js';
import type { ObjParser } from './parse-obj.js';
import { VertexWelder } from './weld-corners.js';

/** Packs runs of a file's faces. Any that it cannot pack are left as they are. */
export class FacePacker {
  /** The file's own lists, for faces that are triangles with one index to a corner. */
  private readonly asRead: Pack;
  /** For any others, if they may be remade as such. */
  private welder?: VertexWelder;
  private readonly cuts = new Uint32Array(MOST_PACKED_CORNERS);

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
    return this.mayRemake && !needsNormals ? this.remake(name, first, end, cornerCount) : undefined;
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

  private remake(
    name: string,
    first: number,
    end: number,
    cornerCount: number,
  ): PackedMesh | undefined {
    const { file, cuts } = this;
    const starts = file.faces.starts.data;
    const from = starts[first];
    const welder = (this.welder ??= new VertexWelder(file));
    const mesh = welder.weld(name, from, starts[end], cornerCount);
    if (!mesh) return undefined;

    const positions = file.positions.data;
    const points = file.faces.points.data;
    for (let polygon = first, at = 0; polygon < end; polygon++)
      at = cutPolygon(positions, points, starts[polygon], starts[polygon + 1], cuts, at);
    const indices = mesh.pack.indices.data;
    for (let i = 0; i < cornerCount; i++)
      indices[mesh.indexStart + i] = welder.vertexAt[cuts[i] - from];
    return mesh;
  }
}
