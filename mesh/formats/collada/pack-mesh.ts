import { highestIn } from '../../geometry/bounds.js';
import { PolygonPacker } from '../../geometry/pack-polygons.js';
import { Growable } from '../../io/growable.js';
import type { Scanner } from '../../io/scanner.js';
import type { Decode } from '../../io/xml-parser.js';
import { isPackable, Pack, PackedMesh } from '../../scene/packed-mesh.js';
import { TemplateMatcher } from './match-template.js';
import type { MeshTemplate } from './mesh-template.js';

/** Whether a template's meshes must be cut into triangles, or given one index to a corner. */
export function needsRemaking({ isPolylist, stride }: MeshTemplate): boolean {
  return isPolylist || stride > 1;
}

/** Packs each `<mesh>` that is spelt as a template says, and is small and sound. */
export class MeshPacker {
  readonly pack = new Pack();
  private readonly matcher = new TemplateMatcher();
  /** A mesh that is to be remade goes here first. */
  private readonly draft = new Pack();
  private readonly faces = {
    points: new Growable(Uint32Array),
    normals: new Growable(Uint32Array),
    uvs: new Growable(Uint32Array),
    starts: new Growable(Uint32Array),
  };
  private readonly remaker = new PolygonPacker({ ...this.draft, faces: this.faces }, this.pack);

  /** Of the last mesh's material. */
  get symbol(): string {
    return this.matcher.symbol;
  }

  /** The mesh at the scanner, with no name yet. */
  read(template: MeshTemplate, scanner: Scanner, decode: Decode): PackedMesh | undefined {
    return needsRemaking(template)
      ? this.remake(template, scanner, decode)
      : this.keep(template, scanner, decode);
  }

  private keep(template: MeshTemplate, scanner: Scanner, decode: Decode): PackedMesh | undefined {
    const { pack } = this;
    const { positions, indices, normals, uvs } = pack;
    const positionStart = positions.length;
    const indexStart = indices.length;
    const normalStart = normals.length;
    const uvStart = uvs.length;
    const isRead = this.matcher.read(template, scanner, decode, pack);
    const pointCount = (positions.length - positionStart) / 3;
    const cornerCount = indices.length - indexStart;
    const hasNormals = template.offsets.normals !== undefined;
    const hasUvs = template.offsets.uvs !== undefined;
    if (
      isRead &&
      Number.isInteger(pointCount) &&
      isPackable(pointCount, cornerCount) &&
      (!hasNormals || normals.length - normalStart === pointCount * 3) &&
      (!hasUvs || uvs.length - uvStart === pointCount * 2) &&
      highestIn(indices.data, indexStart, indices.length) < pointCount
    ) {
      const mesh = new PackedMesh(pack, '', positionStart, pointCount | 0, indexStart, cornerCount);
      if (hasNormals) mesh.normalStart = normalStart;
      if (hasUvs) mesh.uvStart = uvStart;
      return mesh;
    }
    positions.length = positionStart;
    indices.length = indexStart;
    normals.length = normalStart;
    uvs.length = uvStart;
    return undefined;
  }

  private remake(template: MeshTemplate, scanner: Scanner, decode: Decode): PackedMesh | undefined {
    const { draft, faces, matcher } = this;
    const { positions, indices, normals, uvs } = draft;
    positions.length = indices.length = normals.length = uvs.length = 0;
    if (!matcher.read(template, scanner, decode, draft)) return undefined;
    if (positions.length % 3 !== 0 || normals.length % 3 !== 0 || uvs.length % 2 !== 0)
      return undefined;

    const { stride, offsets, isPolylist } = template;
    copyColumn(indices, stride, offsets.points, faces.points);
    copyColumn(indices, stride, offsets.normals, faces.normals);
    copyColumn(indices, stride, offsets.uvs, faces.uvs);
    const count = isPolylist ? matcher.sizes.length : faces.points.length / 3;
    faces.starts.length = 0;
    faces.starts.claim(count + 1);
    const starts = faces.starts.data;
    for (let i = 0; i < count; i++)
      starts[i + 1] = starts[i] + (isPolylist ? matcher.sizes.data[i] : 3);
    return this.remaker.add('', 0, count);
  }
}

/** Makes `target` one index from each row, or empty if there is no such offset. */
function copyColumn(
  rows: Growable<Uint32Array>,
  stride: number,
  offset: number | undefined,
  target: Growable<Uint32Array>,
): void {
  target.length = 0;
  if (offset === undefined) return;
  target.claim(rows.length / stride);
  const { data, length } = target;
  for (let i = 0; i < length; i++) data[i] = rows.data[i * stride + offset];
}
