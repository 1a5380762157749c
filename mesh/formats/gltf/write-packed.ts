import {
  distantCentreIn,
  extremesIn,
  FLOAT32_REACH,
  FLOAT32_WARNING_REACH,
  hasRoundedBeyond,
  reachIn,
} from '../../geometry/bounds.js';
import type { Vector3 } from '../../geometry/matrix.js';
import { usesEveryPoint } from '../../geometry/vertices.js';
import { Growable } from '../../io/growable.js';
import { NO_LAYER, type Pack, type PackedMesh } from '../../scene/packed-mesh.js';
import { memoize } from '../../scene/walk.js';
import { FLOAT, UNSIGNED_SHORT } from './constants.js';
import type { GltfDocument } from './document.js';
import {
  packedAccessors,
  packedMeshes,
  type AccessorFields,
  type WrittenPacked,
} from './packed-json.js';
import { addRun, copy, type Shape } from './write-buffer.js';
import { fillNormals, fillUvs } from './write-geometry.js';
import type { MaterialWriter } from './write-materials.js';

/** Writes packed meshes straight from their packs. They must come before any other mesh or accessor. */
export class PackedWriter {
  private readonly written: WrittenPacked;
  /** The positions of the meshes that are moved to keep their precision. */
  private readonly moved = new Growable(Float32Array);
  private readonly origins = new Map<PackedMesh, Vector3>();
  /** By the number of each mesh in its pack. */
  private readonly indicesOf = memoize(({ count }: Pack) => new Int32Array(count).fill(-1));
  private readonly hasLeftOut: boolean;
  // Each is made when it is first needed, as it adds a buffer view.
  private positions?: Shape<typeof FLOAT>;
  private normals?: Shape<typeof FLOAT>;
  private uvs?: Shape<typeof FLOAT>;
  private corners?: Shape<typeof UNSIGNED_SHORT>;

  /** Leaves out any mesh that has points to drop, or that is so wide as to need a warning. */
  constructor(
    all: PackedMesh[],
    private readonly document: GltfDocument,
    private readonly materials: MaterialWriter,
  ) {
    const written = (this.written = {
      meshes: [],
      bounds: new Float32Array(all.length * 6),
      materials: new Int32Array(all.length),
      letters: 0,
    });
    all.forEach((mesh) => this.write(mesh));
    const { length } = written.meshes;
    this.hasLeftOut = length < all.length;
    if (length === 0) return;
    document.packedAccessors.addFrom(
      packedAccessors(written, () => this.listFields()),
      0,
      length,
    );
    document.meshes.addFrom(packedMeshes(written), 0, length);
  }

  private write(mesh: PackedMesh): void {
    const { pack, pointCount, normalStart, uvStart, indexStart, cornerCount } = mesh;
    const indices = pack.indices.data;
    if (!usesEveryPoint(indices, pointCount, indexStart, indexStart + cornerCount)) return;
    if (!this.addPositions(mesh)) return;

    const { buffer } = this.document;
    if (normalStart !== NO_LAYER) {
      this.normals ??= buffer.addShape('vertices', FLOAT, 3);
      addRun(this.normals, pack.normals.data, normalStart, pointCount, fillNormals);
      buffer.accessors.skipped++;
    }
    if (uvStart !== NO_LAYER) {
      this.uvs ??= buffer.addShape('vertices', FLOAT, 2);
      addRun(this.uvs, pack.uvs.data, uvStart, pointCount, fillUvs);
      buffer.accessors.skipped++;
    }
    this.corners ??= buffer.addShape('indices', UNSIGNED_SHORT, 1);
    addRun(this.corners, indices, indexStart, cornerCount, copy);
    buffer.accessors.skipped += 2;
    const { written } = this;
    const index = (this.indicesOf(pack)[mesh.number] = written.meshes.push(mesh) - 1);
    written.materials[index] =
      this.materials.indexOf(mesh.material, uvStart === NO_LAYER ? 0 : 1) ?? -1;
    written.letters += mesh.name.length;
  }

  /** That of its glTF mesh, or -1 if it was left out. */
  indexOf({ pack, number }: PackedMesh): number {
    return this.indicesOf(pack)[number];
  }

  /** The place of the next from `first` on that was left out, or else `end`. */
  findLeftOut(meshes: PackedMesh[], first: number, end: number): number {
    let at = this.hasLeftOut ? first : end;
    while (at < end && this.indexOf(meshes[at]) >= 0) at++;
    return at;
  }

  /** Where its node must put it, if it was moved to keep its precision. */
  originOf(mesh: PackedMesh): Vector3 | undefined {
    return this.origins.size > 0 ? this.origins.get(mesh) : undefined;
  }

  private addPositions(mesh: PackedMesh): boolean {
    const { pack, pointCount, positionStart: start } = mesh;
    const points = pack.positions.data;
    const end = start + pointCount * 3;
    const found = extremesIn(points, start, end);
    const isFar =
      reachIn(found) > FLOAT32_REACH && hasRoundedBeyond(points, FLOAT32_REACH, start, end);
    const origin = isFar ? distantCentreIn(found) : undefined;
    if (origin) for (let i = 0; i < 6; i++) found[i] -= origin[i % 3];
    if (isFar && reachIn(found) > FLOAT32_WARNING_REACH) return false;

    const { bounds, meshes } = this.written;
    for (let i = 0; i < 6; i++) bounds[meshes.length * 6 + i] = found[i];
    this.positions ??= this.document.buffer.addShape('vertices', FLOAT, 3);
    const first = origin ? this.move(mesh, origin) : start;
    addRun(this.positions, origin ? this.moved.data : points, first, pointCount, copy);
    return true;
  }

  private move(mesh: PackedMesh, origin: Vector3): number {
    const points = mesh.pack.positions.data;
    const first = this.moved.claim(mesh.pointCount * 3);
    const { data, length } = this.moved;
    for (let from = mesh.positionStart, to = first; to < length; from += 3, to += 3) {
      data[to] = points[from] - origin[0];
      data[to + 1] = points[from + 1] - origin[1];
      data[to + 2] = points[from + 2] - origin[2];
    }
    this.origins.set(mesh, origin);
    return first;
  }

  private listFields(): AccessorFields {
    const fieldsOf = (shape?: Shape): string[] =>
      shape ? this.document.buffer.accessors.fieldsOf(shape.kind, shape === this.positions) : [];
    const [positions, normals, uvs, corners] = [
      this.positions,
      this.normals,
      this.uvs,
      this.corners,
    ].map(fieldsOf);
    return { positions, normals, uvs, corners };
  }
}
